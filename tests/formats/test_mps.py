import gzip

import numpy as np
import pytest

import crewlab
from crewlab.formats.mps import read_mps
from crewlab.model.errors import InputError, Refusal
from tests.formats.mangling import survivors

TEXT = """\
NAME          SMALL
ROWS
 N  COST
 E  ONE
 G  TWO
 L  THREE
COLUMNS
    M1        'MARKER'                 'INTORG'
    X         COST                10   ONE                  1
    X         TWO                  1
    Y         COST               7.5   TWO                  1
    Y         THREE                2
    Z         COST                 4   ONE                  1
    M2        'MARKER'                 'INTEND'
RHS
    B         ONE                  1   TWO                  1
    B         THREE                3
ENDATA
"""


def read(folder, text):
    (folder / "model.mps").write_bytes(text.encode() if isinstance(text, str) else text)
    return read_mps(folder / "model.mps")


def ending(section):
    return TEXT.replace("ENDATA", f"{section}\nENDATA")


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.replace("\n", "\r\n"),
        "* A comment\n\n" + TEXT.rstrip(),
        TEXT.replace("  ", "\t"),
        TEXT.replace("7.5", "0.75D+01"),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        gzip.compress(TEXT.encode()),
    ],
    ids=["plain", "CRLF", "comment", "tabs", "Fortran", "byte-order mark", "UTF-16", "gzip"],
)
def test_layout_and_encoding_do_not_matter(tmp_path, content):
    model = read(tmp_path, content)
    assert model.columns.matrix().toarray().tolist() == [[1, 0, 1], [1, 1, 0], [0, 2, 0]]
    assert model.columns.costs.tolist() == [10, 7.5, 4]
    assert (model.rows.lower.tolist(), model.rows.upper.tolist()) == ([1, 1, -np.inf], [1, np.inf, 3])
    assert model.domains is None


@pytest.mark.parametrize(
    ("text", "method", "objective", "names"),
    [
        (TEXT, "subproblem", 10, ["X"]),
        (ending("    B         COST                -5"), "subproblem", 15, ["X"]),
        (ending("RANGES\n    R         THREE                1"), "subproblem", 11.5, ["Y", "Z"]),
        (TEXT.replace("ROWS", "OBJSENSE MAXIMIZE\nROWS"), "subproblem", -17.5, ["X", "Y"]),
        (TEXT.replace("ROWS", "OBJSENSE\n    MAX\nROWS"), "subproblem", -17.5, ["X", "Y"]),
        (ending("BOUNDS\n UP BND       X                    0"), "direct", 11.5, ["Y", "Z"]),
        (ending("BOUNDS\n UP BND       X                    5"), "subproblem", 10, ["X"]),
        (ending("BOUNDS\n FR BND       Y"), "direct", 10, ["X"]),
    ],
    ids=["plain", "constant", "range", "maximise", "max", "fixed", "implied bound", "free"],
)
def test_sections_reach_the_solution(tmp_path, text, method, objective, names):
    result = crewlab.solve(read(tmp_path, text))
    assert (result.status, result.strategies["method"], result.objective) == ("optimal", method, objective)
    assert result.solution.column("name") == names
    assert any("maximises" in note for note in result.notes) == ("MAX" in text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:300], "line 12: expected a number, but found 'THREE'"),
        (TEXT.replace("ENDATA", ""), "line 17: the file ends before ENDATA"),
        ("3 4\n10 2 2 1", "line 1: expected NAME or ROWS"),
        (TEXT.replace("Y         THREE", "Y         FOUR "), "line 12: .*FOUR"),
        (TEXT.replace("THREE                3", "THREE              3,5"), "line 17: expected a number"),
        (TEXT.replace("7.5", "7,5"), "line 11: expected a number.*7,5"),
        (TEXT.replace("7.5", "abc"), "line 11: expected a number.*abc"),
        (TEXT.replace("7.5", "inf"), "line 11: .*inf.*Y"),
        (TEXT.replace("X         TWO", "X         ONE"), "duplicate"),
        (TEXT.replace(" L  THREE", " L  THREE\n L  THREE"), "THREE"),
        (ending("BOUNDS\n UP BND       X                  1,5"), "line 19: expected a number.*1,5"),
        (ending("BOUNDS\n UP BND       W                    1"), "line 19: .*W"),
        ("NAME\nROWS\n N COST\nCOLUMNS\nENDATA", "the model has no rows"),
    ],
    ids=range(13),
)
def test_a_defect_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=f"model.mps.*({message})"):
        read(tmp_path, text)


@pytest.mark.parametrize("section", ["SOS\n S1 SOS s 1", "QUADOBJ\n    X X 1", "BOUNDS\n SC BND Y 4"])
def test_what_is_not_a_linear_integer_program_is_refused(tmp_path, section):
    with pytest.raises(Refusal, match="linear"):
        read(tmp_path, ending(section))


def test_a_mangled_file_is_solved_or_rejected_cleanly(tmp_path):
    for model in survivors(read_mps, tmp_path / "model.mps", TEXT.encode(), 400):
        assert crewlab.solve(model).status in ("optimal", "infeasible")


def test_public_files_are_told_binary_from_general(data):
    partitioning, general = (read_mps(data / "mps" / name) for name in ("eil33-2.mps", "trento1.mps.gz"))
    assert (len(partitioning.rows), len(partitioning.columns), partitioning.domains) == (32, 4516, None)
    assert (general.name, general.defaults(None).method) == ("trento1", "direct")
