"""The manual's commands and examples run. Each page starts in an empty folder, and its blocks run in order.

- `sh`: each line is a `crewlab` or `python` command that must succeed, or end in `# exit status N`.
- `python`: the blocks of a page share their variables.
- any language with `title="NAME"`: written to that file.
- `sh skip`, `python skip`: too long or too dependent to run; names and syntax are still checked.
"""

import ast
import re
import shlex
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest
import yaml

from crewlab import registry
from crewlab.cli import COMMANDS
from crewlab.lab.catalogue import built_in
from crewlab.registry import FAMILIES
from tests.commands import add_empty_store, crewlab, python

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=[str(page.relative_to(ROOT)) for page in PAGES])


class Block(NamedTuple):
    language: str
    options: str
    text: str


def blocks(page):
    fenced = re.findall(r"^( *)```(\w*)(.*)\n((?:.*\n)*?)\1```$", page.read_text(), re.M)
    return [Block(language, options.strip(), textwrap.dedent(text)) for _, language, options, text in fenced]


def commands(block):
    """The words and the exit status of each."""
    for line in block.text.replace("\\\n", " ").splitlines():
        if words := shlex.split(line, comments=True):
            expected = re.search(r"# exit status (\d)", line)
            yield words, int(expected[1]) if expected else 0


@pytest.fixture
def own_registry(monkeypatch):
    """What an example registers is forgotten afterwards."""
    known = {family: {name: registry.find(family, name) for name in registry.names(family)} for family in FAMILIES}
    monkeypatch.setattr(registry, "_classes", known)


@each_page
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, own_registry):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CREWLAB_DATA", raising=False)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    variables = {"__name__": "__main__"}
    for block in blocks(page):
        if title := re.fullmatch(r'title="(.+)"', block.options):
            Path(title[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(title[1]).write_text(block.text)
        elif block[:2] == ("python", ""):
            exec(compile(block.text, page.name, "exec"), variables)
        elif block[:2] == ("sh", ""):
            for words, status in commands(block):
                run_line(words, status, tmp_path)


def run_line(words, status, folder):
    assert words[0] in ("crewlab", "python"), f"{shlex.join(words)}: mark the block `sh skip`"
    assert words[1:3] != ["data", "fetch"], "tests download nothing: mark the block `sh skip`"
    if words[1] == "ui":
        return
    if not (folder / "mlflow.db").exists():
        add_empty_store(folder)
    output = words[-1] if words[-2] == ">" else None
    finished = (crewlab if words[0] == "crewlab" else python)(*words[1 : -2 if output else None], cwd=folder)
    assert finished.status == status, f"{shlex.join(words)}\n{finished.out}{finished.err}"
    if output:
        (folder / output).write_text(finished.out)


@each_page
def test_the_examples_that_are_not_run_use_real_names(page):
    for block in blocks(page):
        assert block.language not in ("bash", "shell", "console", "py"), "call the language `sh` or `python`"
        assert re.fullmatch(r'|skip|title=".+"', block.options)
        if block[:2] == ("python", "skip"):
            ast.parse(block.text)
        elif block[:2] == ("sh", "skip"):
            for words, _ in commands(block):
                assert not unknown_names(words), shlex.join(words)


def unknown_names(words):
    start = next((place for place, word in enumerate(words[:-1]) if word.endswith("crewlab")), None)
    if start is None or "pip" in words[0] or words[0] in ("git", "cd"):
        return []
    command, *arguments = words[start + 1 :]
    if command != "run" or "--plugin" in arguments:
        return [] if command in COMMANDS or command.startswith("-") else [command]
    overrides = (argument.lstrip("+").split("=", 1) for argument in arguments if "=" in argument)
    return [f"{key}={value}" for key, values in overrides for value in values.split(",") if not exists(key, value)]


def exists(key, value):
    head, _, parameter = key.partition(".")
    if head in FAMILIES:
        entries = built_in(head)
        if parameter:
            return any(parameter.partition(".")[0] in entry.defaults for entry in entries)
        return value in [entry.name for entry in entries] or value.isupper()
    if key in ("rules", "experiment") and re.fullmatch(r"[a-z]\w*", value):
        return (ROOT / {"rules": "conf/rules", "experiment": "experiments"}[key] / f"{value}.yaml").exists()
    config = yaml.safe_load((ROOT / "conf/config.yaml").read_text())
    return parameter in config["tracking"] if head == "tracking" else head.partition("/")[0] in (*config, "rules")


def test_unknown_names_are_noticed():
    line = "crewlab run -m instance=paek selection=sprint,dash selection.sise=3 experiment=none tim=1 gap=0"
    assert unknown_names(line.split()) == ["selection=dash", "selection.sise=3", "experiment=none", "tim=1"]


@each_page
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
