"""No command but `fmt` writes over a file that it read, under any of that file's names."""

from pathlib import Path

import openpyxl
import pytest

FILES = {
    "m.ft": """
        model "M" { mission = 10 h }
        include "part.ft"
        include "parts.csv"
        include "book.xlsx"
        gate t = a or b or c or d
        component d { probability = 0.1 }
    """,
    "part.ft": "component a { reliability = 0.8, best = 0.99, feasibility = 0.8 }\n",
    "parts.csv": "name,probability\nb,0.01\n",
    "design.ft": 'include "part.ft"\ninclude "parts.csv"\ngate t = a or b\nallocation plan { goal = 0.85 }\n',
    "observed.ft": """
        model "O" { mission = 10 h }
        component d { lifetime = observed("lives.csv", unit = 1 h, bandwidth = 10 h) }
    """,
    "lives.csv": "mode,left,right\n10,1,1\n20,2,2\n30,3,3\n",
    "old.ft": "component d { probability = 0.2 }\n",
}
COMMANDS = [
    ("report old.ft", ".html", "old.ft"),
    ("report old.ft", ".md", "old.ft"),
    ("report m.ft", ".xlsx", "book.xlsx"),
    *(("draw old.ft", suffix, "old.ft") for suffix in (".svg", ".png", ".pdf", ".dot")),
    *(("draw m.ft", ".dot", name) for name in ("part.ft", "parts.csv", "book.xlsx")),
    ("draw observed.ft", ".dot", "lives.csv"),
    *(("convert m.ft", suffix, "part.ft") for suffix in (".ft", ".xml", ".dft")),
    ("convert observed.ft", ".ft", "lives.csv"),
    *(("optimize design.ft", ".ft", name) for name in ("design.ft", "part.ft", "parts.csv")),
    *(("diff old.ft m.ft", ".md", name) for name in ("old.ft", "m.ft", "parts.csv")),
    ("diff observed.ft old.ft", ".json", "lives.csv"),
]


@pytest.fixture(autouse=True)
def _inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    book = openpyxl.Workbook()
    book.active.append(["name", "probability"])
    book.active.append(["c", 0.01])
    book.save("book.xlsx")


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def assert_refused(cli, line, code="overwrites-input"):
    before = contents()
    ran = cli(*line.split())
    assert (ran.status, code in ran.err) == (2, True), ran.err
    assert contents() == before


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to], ids=["symbolic", "hard"])
@pytest.mark.parametrize(("command", "suffix", "read"), COMMANDS)
def test_through_a_link(cli, command, suffix, read, link):
    link(Path(f"out{suffix}"), read)
    assert_refused(cli, f"{command} -o out{suffix}")


@pytest.mark.parametrize(
    "line",
    [
        "report m.ft -o book.xlsx",
        "convert m.ft -o m.ft",
        "convert m.ft -o here/part.ft",
        "report m.ft -o new/../book.xlsx",
        "convert m.ft -o new/../m.ft",
        "optimize design.ft -o design.ft",
        "diff old.ft m.ft --format json -o parts.csv",
    ],
)
def test_by_name(cli, line):
    Path("here").symlink_to(".")
    before = contents()
    ran = cli(*line.split())
    assert (ran.status, "overwrites-input" in ran.out + ran.err) == (2, True), ran.err
    assert contents() == before


def test_by_the_default_name(cli):
    Path("old.svg").symlink_to("old.ft")
    assert_refused(cli, "draw old.ft")


def test_a_further_page_of_a_drawing(cli):
    Path("two.ft").write_text("gate s = a or b\ngate t = a and b\ncomponent a, b { probability = 0.1 }\n")
    Path("tree-2.dot").symlink_to("two.ft")
    assert_refused(cli, "draw two.ft -o tree.dot")


def test_a_picture_beside_a_report(cli):
    Path("r.tree-page-1.svg").symlink_to("part.ft")
    assert_refused(cli, "report m.ft -o r.md", "file-exists")


def test_init(cli):
    assert_refused(cli, "init m.ft", "file-exists")


@pytest.mark.parametrize(
    "line", ["check m.ft", "analyze m.ft", "curve m.ft", "fmt --check m.ft", "fmt --diff m.ft"]
)
def test_a_command_that_only_reads(cli, line):
    before = contents()
    assert cli(*line.split()).status in (0, 1)
    assert contents() == before
