"""A plugin that is a package's folder, and a problem that writes further files."""

import pytest

from tests.commands import crewlab
from tests.lab.traces import MATRIX, UNTRACKED, results, succeeds

EXPORTING = """

def further_files(self, solution):
    return {{"count.txt": str(len(solution.records)), {name!r}: "mine"}}

PricedProblem.further_files = further_files
"""


@pytest.fixture
def package(bare):
    """`kit`, which registers `selection=greedy` in a module of its own."""
    folder = bare / "project" / "kit"
    folder.mkdir(parents=True)
    succeeds("new", "selection", "greedy", cwd=folder)
    (folder / "__init__.py").write_text("from . import greedy\n")
    return folder


def test_a_package_is_tested_and_run_and_its_copy_repeats_the_run(bare, package):
    assert "0 failed" in succeeds("test-plugin", package, cwd=bare).out
    succeeds("run", "--plugin", "project/kit", *MATRIX, "selection=greedy", UNTRACKED, "hydra.run.dir=first", cwd=bare)
    (package / "greedy.py").write_text("raise RuntimeError('edited')")
    succeeds("rerun", "first", UNTRACKED, cwd=bare)
    assert [(result["strategies"]["selection"], result["objective"]) for result in results(bare)] == [("greedy", 5)] * 2


def test_a_packages_init_file_is_a_plugin_like_any_other_file(bare, package):
    (package / "greedy.py").replace(package / "__init__.py")
    succeeds("run", "--plugin", package / "__init__.py", *MATRIX, "selection=greedy", UNTRACKED, cwd=bare)
    assert [result["objective"] for result in results(bare)] == [5]


def test_a_mistake_in_a_package_is_shown_with_its_module_and_line(bare, package):
    (package / "greedy.py").write_text("\nimport no_such_module\n")
    assert "greedy.py, line 2, failed to load" in crewlab("list", "--plugin", package, cwd=bare).err


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("kit", "project", "did you mean"),
        ("my-kit", "project/my-kit", "cannot import a package of this name"),
        ("json", "project/json", "the name json is taken"),
    ],
)
def test_a_folder_that_cannot_be_imported_is_explained(bare, package, name, given, message):
    package.rename(package.with_name(name))
    finished = crewlab("run", "--plugin", given, *MATRIX, "selection=greedy", UNTRACKED, cwd=bare)
    assert finished.status != 0
    assert message in finished.err


@pytest.mark.parametrize("name", ["result.json", "routes.csv", "crewlab.log", "../outside.txt"])
def test_a_further_file_replaces_none_of_the_runs_and_stays_in_its_folder(tmp_path, name):
    succeeds("new", "problem", "shifts", cwd=tmp_path)
    with (tmp_path / "shifts.py").open("a") as file:
        file.write(EXPORTING.format(name=name))
    finished = succeeds("run", "--plugin", "shifts.py", "instance=shifts", UNTRACKED, "hydra.run.dir=run", cwd=tmp_path)
    assert "further files are missing" in finished.out + finished.err
    assert int((tmp_path / "run" / "count.txt").read_text()) > 0
    assert results(tmp_path)[0]["status"] == "optimal"
    assert not [file for file in tmp_path.rglob("*") if file.is_file() and file.read_bytes() == b"mine"]
