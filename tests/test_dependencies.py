"""`pyproject.toml` against the imports in the source, and against the versions that CI tests."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
DECLARED = {
    canonicalize_name(requirement.name): requirement.specifier
    for requirement in map(Requirement, [*PROJECT["dependencies"], *EXTRAS["scip"], *EXTRAS["cft"], *EXTRAS["browser"]])
}
PINNED = dict(line.split("==") for line in (ROOT / "constraints.txt").read_text().splitlines() if "==" in line)


def imported():
    for path in [*ROOT.glob("crewlab/**/*.py"), *ROOT.glob("hydra_plugins/*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                yield node.module.partition(".")[0]


@pytest.mark.slow
def test_all_that_is_imported_is_declared():
    providers = packages_distributions()
    libraries = set(imported()) - sys.stdlib_module_names - {"crewlab"}
    assert [name for name in libraries if DECLARED.keys().isdisjoint(map(canonicalize_name, providers[name]))] == []


def test_every_dependency_has_a_floor_and_admits_its_pinned_version():
    for name, allowed in DECLARED.items():
        assert ">=" in [clause.operator for clause in allowed], name
        assert PINNED[name] in allowed, name


def test_no_later_numba_is_admitted_than_the_minor_release_that_is_tested():
    tested = Version(PINNED["numba"])
    assert f"{tested.major}.{tested.minor + 1}.0" not in DECLARED["numba"]
