"""Following `include`."""

from pathlib import Path

import pytest

import ftdsl

PART = "component a { probability = 0.1 }\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    (tmp_path / "plant" / ".git").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "plant")

    def save(name, text):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")

    return save


def errors(path):
    with pytest.raises(ftdsl.ModelError) as caught:
        ftdsl.load(path)
    return [(d.code, d.file, d.line) for d in caught.value.diagnostics]


def test_a_diamond_and_a_cycle_read_each_file_once(write):
    write("m.ft", 'include "sub/l.ft"\ninclude "sub\\r.ft"\ngate t = a')
    write("sub/l.ft", 'include "../part.ft"')
    write("sub/r.ft", 'include "../part.ft"\ninclude "../m.ft"')
    write("part.ft", PART)
    model = ftdsl.load("m.ft", "part.ft")
    assert [Path(source.name).stem for source in model.sources] == ["m", "l", "r", "part"]
    assert model.diagnostics == ()


def test_a_missing_file_is_one_error_at_its_include(write):
    write("m.ft", 'gate t = a or b\ninclude "parts.ft"')
    assert errors("m.ft") == [("missing-file", "m.ft", 2)]


def test_an_error_names_the_included_file(write):
    write("m.ft", 'include "part.ft"')
    write("part.ft", "\ncomponent a { probability = 2 }")
    assert errors("m.ft") == [("out-of-range", "part.ft", 2)]


@pytest.mark.parametrize("written", ["../part.ft", "link.ft"])
def test_only_root_leads_outside_the_work_tree(write, cli, written):
    write("../part.ft", PART)
    Path("link.ft").symlink_to("../part.ft")
    write("m.ft", f'include "{written}"\ngate t = a')
    assert errors("m.ft") == [("include-outside", "m.ft", 1)]
    assert cli("check", "m.ft", "--root", "..").out == "m.ft: ok\n"


def test_an_empty_path(write):
    write("m.ft", 'include ""')
    assert errors("m.ft") == [("include-path", "m.ft", 1)]


def test_depth_is_limited(write):
    for n in range(40):
        write(f"{n}.ft", f'include "{n + 1}.ft"')
    assert errors("0.ft") == [("limit-include-depth", "32.ft", 1)]
