"""Writes `api.md` from the signatures and docstrings of the public names: `make docs/api.md`.

It reads the source, not the objects, so that the page is the same under every version of Python.
"""

from __future__ import annotations

import ast
import importlib
import importlib.util
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

PAGE = Path(__file__).with_name("api.md")
PUBLIC_MODULES = ("crewlab", "crewlab.lab.analysis", "crewlab.plugin")
# The names of `crewlab.plugin` are grouped by the package that defines them.
TOPICS = {
    "The model": ("model", "problems", "formats"),
    "Selection and LP engines": ("selection", "lp"),
    "Pricers": ("pricing",),
    "Stabilisers and partial pricers": ("stabilisation", "partial_pricing"),
    "The tree, heuristics and methods": ("branching", "node_order", "cuts", "heuristics", "search", "methods"),
    "Runs, observers and arrays": ("runtime", "observers"),
}
# Classes of which not every member is public.
ONLY = {"Study": ("__init__", "summary", "runs", "instances", "table", "figure", "report")}
INTRODUCTION = """# API reference

Every name of the [public surface](python.md#the-public-surface). [Plugins](plugins.md) says which family uses what.
`make docs/api.md` writes this page from the source."""


class Definition(NamedTuple):
    module: str
    node: ast.stmt


@cache
def source_of(module: str) -> str:
    return Path(importlib.util.find_spec(module).origin).read_text()


@cache
def definition(module: str, name: str) -> Definition | None:
    """Follows imports. None for a name from outside crewlab."""
    tree = ast.parse(source_of(module))
    for node in tree.body:
        targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", node)]
        if name in (getattr(target, "name", getattr(target, "id", None)) for target in targets):
            return Definition(module, node)
    for node in ast.walk(tree):
        is_ours = isinstance(node, ast.ImportFrom) and node.module.startswith("crewlab")
        if is_ours and name in [alias.name for alias in node.names]:
            return definition(node.module, name)
    return None


def prose(text: str) -> str:
    """On one line, with what Markdown would take for markup escaped outside of code."""
    pieces = re.split(r"(`[^`]*`)", " ".join(text.split()))
    markup = r"(?<= )\*(?= )|<(?=\w)|\[(?=[^\]]*\]\()"
    return "".join(piece if piece.startswith("`") else re.sub(markup, r"\\\g<0>", piece) for piece in pieces)


def paragraphs(node: ast.stmt) -> Iterator[str]:
    """Of a docstring. A section such as `Attributes:` becomes a list."""
    for paragraph in filter(None, (ast.get_docstring(node) or "").split("\n\n")):
        title, _, body = paragraph.partition("\n")
        if title in ("Args:", "Attributes:", "Raises:"):
            entries = [entry.split(":", 1) for entry in re.split(r"\n(?= {4}\S)", body)]
            lead = "raises " if title == "Raises:" else ""
            yield "\n".join(f"- {lead}`{names.strip()}`: {prose(text)}" for names, text in entries)
        else:
            yield paragraph if paragraph.startswith("    ") else prose(paragraph)


def signature(function: ast.FunctionDef, name: str | None = None) -> str:
    decorators = {ast.unparse(decorator) for decorator in function.decorator_list}
    result = ast.unparse(function.returns) if function.returns else "Any"
    if decorators & {"property", "cached_property"}:
        return f"{function.name}: {result}"
    arguments = re.sub(r"^self(, |$)", "", ast.unparse(function.args)).replace("=", " = ")
    return f"{name}({arguments})" if name else f"{function.name}({arguments}) -> {result}"


def code(text: str) -> str:
    return f"```text\n{text}\n```"


def wrapped(call: str) -> str:
    """A long signature gets a line for each argument."""
    if len(call) <= 110:
        return call
    name, arguments, result = re.fullmatch(r"(\w+)\((.*)\)( -> .*)?", call).groups("")
    lines = re.split(r", (?=\w+: |\*)", arguments)
    return "\n".join([f"{name}(", *(f"    {line}," for line in lines), f"){result}"])


def with_private_bases(module: str, node: ast.ClassDef, public: set[str]) -> list[ast.ClassDef]:
    """A base class that has no entry of its own is shown as a part of this one."""
    bases = [definition(module, ast.unparse(base)) for base in node.bases if ast.unparse(base) not in public]
    return [node, *(each for base in bases if base for each in with_private_bases(*base, public))]


def class_entry(module: str, node: ast.ClassDef, public: set[str]) -> Iterator[str]:
    classes = with_private_bases(module, node, public)
    fields, methods = [], {}
    for member in (member for each in classes for member in each.body):
        if isinstance(member, ast.AnnAssign) and not member.target.id.startswith("_"):
            fields.append(re.sub(r" = field\(.*", " = ...", ast.unparse(member)))
        elif isinstance(member, ast.FunctionDef):
            is_public = member.name == "__init__" or not member.name.startswith("_")
            if is_public and member.name in ONLY.get(node.name, [member.name]):
                methods.setdefault(member.name, member)
    bases = [name for name in map(ast.unparse, node.bases) if name in public or not definition(module, name)]
    lines = [f"class {node.name}({', '.join(bases)})".removesuffix("()"), *(f"    {field}" for field in fields)]
    if constructor := methods.pop("__init__", None):
        lines.append(wrapped(signature(constructor, node.name)))
    yield code("\n".join(lines))
    for each in classes:
        yield from paragraphs(each)
    for method in methods.values():
        is_static = "staticmethod" in map(ast.unparse, method.decorator_list)
        heading = f"**`{node.name if is_static else ''}.{signature(method)}`**"
        first, *others = [*paragraphs(method)] or [""]
        yield from [f"{heading}\\\n{first}" if first else heading, *others]


def entry(module: str, node: ast.stmt, public: set[str]) -> Iterator[str]:
    if isinstance(node, ast.ClassDef):
        yield from class_entry(module, node, public)
    elif isinstance(node, ast.FunctionDef):
        yield code(wrapped(signature(node)))
        yield from paragraphs(node)
    else:
        # A decorator that a private function makes is shown as it is used.
        is_decorator = isinstance(node.value, ast.Call) and ast.unparse(node.value).startswith("_")
        yield code(f"@{ast.unparse(node.targets[0])}" if is_decorator else ast.unparse(node))
        if is_decorator:
            yield next(paragraphs(ast.parse(source_of(module))))
        above = reversed(source_of(module).splitlines()[: node.lineno - 1])
        if comment := [line[1:] for line in takewhile(lambda line: line.startswith("#"), above)]:
            yield prose(" ".join(reversed(comment)))


def page() -> str:
    sections: dict[str, dict[str, Definition]] = {}
    public: set[str] = set()
    for module in PUBLIC_MODULES:
        titles = {package: f"{topic} (`{module}`)" for topic, packages in TOPICS.items() for package in packages}
        if module == "crewlab.plugin":
            sections |= {title: {} for title in titles.values()}
        for name in sorted(set(importlib.import_module(module).__all__) - public):
            found = definition(module, name)
            title = titles[found.module.split(".")[1]] if module == "crewlab.plugin" else f"`{module}`"
            sections.setdefault(title, {})[name] = found
            public.add(name)

    index, body, anchors = ["| Where | Names |", "|---|---|"], [], Counter(crewlab=1)
    for title, definitions in sections.items():
        body.append(f"## {title}")
        links = []
        for name, found in definitions.items():
            # Of two headings that differ only in case, the second has a numbered anchor.
            number = f"-{anchors[name.lower()]}" if anchors[name.lower()] else ""
            anchors[name.lower()] += 1
            links.append(f"[{name}](#{name.lower()}{number})")
            body += [f"### `{name}`", *entry(*found, public)]
        index.append(f"| {title} | {', '.join(links)} |")
    shared = sorted(set(importlib.import_module("crewlab.plugin").__all__) & set(sections["`crewlab`"]))
    note = f"`crewlab.plugin` also has {', '.join(f'`{name}`' for name in shared)}."
    return "\n\n".join([INTRODUCTION, "\n".join(index), note, *body]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page())
