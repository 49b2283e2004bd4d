import csv
import io
import re

import pytest
from markdown_it import MarkdownIt

from crewlab.lab.analysis.rendering import render
from crewlab.lab.analysis.table import Table, number, precise, printable
from tests.lab.analysis.made_up import HOSTILE

TABLE = Table(HOSTILE, [("name",), (HOSTILE,)], [[HOSTILE, number(-1234.5)], ["東京_a", number(None)]], [HOSTILE])


def test_text_is_aligned_and_holds_no_control_characters():
    table = Table("T", [("", "name"), ("A", "x"), ("A", "y")], [["東京\x1b", number(1.5), number(20)]])
    assert render([table], "text").splitlines() == [
        "T",
        "             A",
        "name         x   y",
        "--------  ----  --",
        "東京\\x1b  1.50  20",
    ]


def test_a_markdown_parser_reads_names_back_as_plain_text():
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(render([TABLE], "markdown"))
    inlines = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inlines for child in children} == {"text"}
    name = printable(HOSTILE)
    texts = ["".join(child.content for child in children) for children in inlines]
    assert texts == [name, "name", name, name, "-1,234", "東京_a", "-", name]


def test_csv_holds_whole_numbers_and_no_formulas():
    name = f"'{printable(HOSTILE)}"
    rows = list(csv.reader(io.StringIO(render(["a paragraph", TABLE], "csv"))))
    assert rows == [["name", name], [name, "-1234.5"], ["東京_a", ""]]


def test_latex_has_no_command_or_special_character_of_the_users():
    latex = render([TABLE], "latex")
    assert latex.count(r"\end{table}") == 1
    assert not re.search(r"(?<!\\)[%$_^#]", latex)
    assert [len(re.findall(r"(?<!\\)&", line)) for line in latex.splitlines() if line.endswith(r"\\")] == [1, 1, 1]


@pytest.mark.parametrize(
    ("shown", "text"),
    [(number(0.01234), "0.0123"), (number(1922626), "1,922,626"), (precise(11300), "11,300"), (precise(0), "0")],
)
def test_numbers_keep_their_significant_digits(shown, text):
    assert shown.text == text
