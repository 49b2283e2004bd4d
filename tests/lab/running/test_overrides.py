"""Names of files work as overrides just as they are."""

import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

from crewlab.lab.running.overrides import hydra_arguments
from crewlab.lab.store import tracking_uri
from crewlab.model.errors import InputError
from tests.lab.traces import SPP, results, succeeds, table_rows

NAMES = [
    "Zürich (1).txt",
    "a,b.txt",
    "[old] 'x' \"y\".txt",
    "${seed} = 100%.txt",
    "back\\slash #1;{z}.txt",
    "range(1,3)",
    "007",
    "null",
    " 航班 .txt",
]


def test_odd_names_are_swept_tabled_and_checked(folder):
    for number, name in enumerate(NAMES):
        (folder / name).write_text(SPP.replace("3 1 3\n", f"{3 - number / 10} 1 3\n"))
    paths = f"instance.path={','.join(NAMES)}"
    succeeds("run", "-m", "instance=orlib_spp", paths, "hydra.sweep.dir=out", cwd=folder)
    expected = pytest.approx([5 - number / 10 for number in range(len(NAMES))])
    assert [result["objective"] for result in results(folder)] == expected
    assert sorted((float(row["objective"]) for row in table_rows(folder)), reverse=True) == expected
    succeeds("check", "out/3", cwd=folder)


def test_an_odd_name_will_do_for_the_output_and_the_store(folder):
    place = folder / "Résultats (1), 50% #2"
    place.mkdir()
    for name in ("spp.txt", "mlflow.db"):
        (folder / name).rename(place / name)
    succeeds("run", "instance=orlib_spp", "instance.path=spp.txt", "hydra.run.dir=é (1), b", cwd=place)
    assert (place / "é (1), b" / "result.json").exists()
    assert [row["objective"] for row in table_rows(place)] == ["5"]


def values(override, *flags):
    parsed = OverridesParser.create().parse_overrides(hydra_arguments([override, *flags])[:1])[0]
    chosen = parsed.sweep_iterator() if parsed.is_sweep_override() else [parsed.value()]
    return [getattr(value, "text", value) for value in chosen]


def test_a_comma_sweeps_unless_it_is_part_of_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a", "b", "c,d", "1"):
        (tmp_path / name).touch()
    assert values("instance.path=a,b", "-m") == ["a", "b"]
    assert values("instance.path=c,d") == ["c,d"]
    assert values("instance.path=a,c,d", "-m") == ["a", "c,d"]
    assert values("instance.path=c*", "-m") == ["c,d"]
    assert values("instance.seed=1") == [1]
    assert values("instance.seed=range(1,3)", "-m") == [1, 2]
    assert values("instance.bases=[Zürich,São Paulo]") == [["Zürich", "São Paulo"]]


def test_a_store_whose_path_would_be_misread_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"misread the \? in this path"):
        tracking_uri(str(tmp_path / "why?" / "mlflow.db"))
