import io
from pathlib import Path

import pytest

MESSY, TIDY = (
    'gate g "Café"=a or b # é\n\n\nhouse h=true\n',
    'gate g "Café" = a or b  # é\n\nhouse h = true\n',
)


@pytest.fixture(autouse=True)
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.ft").write_bytes(MESSY.encode())
    return Path("m.ft")


def test_it_rewrites_once(cli, model):
    model.chmod(0o640)
    assert cli("fmt", model).status == 0
    before = model.stat()
    assert (model.read_bytes(), before.st_mode & 0o777) == (TIDY.encode(), 0o640)
    assert cli("fmt", model).err == ""
    assert (model.stat().st_ino, model.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_check_and_diff_write_nothing(cli, model):
    ran = cli("fmt", "--check", model)
    assert (ran.status, ran.out) == (1, "would format m.ft\n")
    ran = cli("fmt", "--diff", model)
    assert ran.status == 1 and "-house h=true\n+house h = true\n" in ran.out
    assert cli("fmt", "--check", "--format", "json", model).json["files"] == [
        {"file": "m.ft", "status": "unformatted"}
    ]
    assert model.read_bytes() == MESSY.encode()


def test_a_folder_goes_on_past_a_broken_file(cli, model):
    Path(".hidden").mkdir()
    others = {"a.ft": "gate g=(a", "notes.txt": "house h=true", ".hidden/x.ft": "house h=true"}
    for name, text in others.items():
        Path(name).write_text(text)
    ran = cli("fmt", ".")
    assert ran.status == 2 and "unclosed-bracket" in ran.err
    assert model.read_bytes() == TIDY.encode()
    ran = cli("fmt", "notes.txt")
    assert ran.status == 2 and "not a `.ft` file" in ran.err
    assert {name: Path(name).read_text() for name in others} == others


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "cp1252"), ("", "utf-16-le")]
    + [("\ufeff", name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")],
)
def test_it_keeps_how_the_file_was_saved(cli, model, mark, encoding, line_end):
    model.write_bytes((mark + MESSY.replace("\n", line_end)).encode(encoding))
    assert cli("fmt", model).status == 0
    assert model.read_bytes() == (mark + TIDY.replace("\n", line_end)).encode(encoding)


def test_a_guessed_byte_is_never_dropped(cli, model):
    data = b"gate caf\xe9\xa0 = a"  # a space in the guessed code page, a letter in others
    model.write_bytes(data)
    ran = cli("fmt", model)
    assert ran.status == 2 and "save it as UTF-8" in ran.err
    assert model.read_bytes() == data


@pytest.mark.parametrize(
    ("text", "status", "out"), [(MESSY, 0, TIDY), (TIDY, 0, TIDY), ("gate g = (", 2, "")]
)
def test_stdin(cli, monkeypatch, text, status, out):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    ran = cli("fmt", "-")
    assert (ran.status, ran.out) == (status, out)
