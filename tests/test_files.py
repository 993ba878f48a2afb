"""Reading files however they were saved, and writing them safely."""

import pytest

from ftdsl import ModelError, files, limits

TEXT = 'component a "Kühlwasser"\n{ probability = 0.1 }\n'


def refusal(action, *arguments):
    with pytest.raises(ModelError) as caught:
        action(*arguments)
    (found,) = caught.value.diagnostics
    return found


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_without_remark(encoding, line_end):
    notes = []
    assert files.decode(TEXT.replace("\n", line_end).encode(encoding), "m.ft", notes).text == TEXT
    assert notes == []


def test_a_code_page_is_a_guess_and_says_so():
    notes = []
    assert files.decode(f"\n{TEXT}".encode("cp1252"), "m.ft", notes).text == f"\n{TEXT}"
    assert [(d.severity, d.code, d.line) for d in notes] == [("warning", "guessed-encoding", 2)]


WORDS = {
    "cp1252": [
        "Größe",
        "été",
        "Pump’s seal",
        "“Pump”",
        "„Maß“",
        "1\xa0000\xa0000",
        "20 °C",
        "Äußere",
        "ação",
    ],
    "cp1250": ["Řídicí jednotka", "Błąd"],
    "cp1251": ["Насос", "бак", "ТЭН", "Отказ насоса", "Відмова"],
    "cp1253": ["Αντλία"],
    "cp1254": ["Soğutma"],
    "cp1255": ["משאבה"],
    "cp1256": ["پمپ", "صمام"],
    "gbk": ["泵", "阀门", "冷却水", "泵A故障"],
    "cp932": ["弁", "ポンプ", "表示", "能力"],  # a second byte of the last two is a backslash
    "cp949": ["펌프 고장"],
    "cp950": ["冷卻水"],
}


@pytest.mark.parametrize("encoding", WORDS)
def test_one_word_tells_the_code_page(encoding):
    for word in WORDS[encoding]:
        text = TEXT.replace("Kühlwasser", word)
        assert files.decode(text.encode(encoding), "m.ft", []).text == text


@pytest.mark.parametrize("stray", ["ü", "\xa0", "–"])
@pytest.mark.parametrize("word", ["Kühlwasser", "défaut", "Насос", "泵"])
def test_a_stray_byte_spoils_nothing_else(word, stray):
    notes, text = [], TEXT.replace("Kühlwasser", word)
    assert (
        files.decode(f"{text}# ".encode() + stray.encode("cp1252"), "m.ft", notes).text == f"{text}# {stray}"
    )
    assert [(d.code, d.line) for d in notes] == [("guessed-encoding", 3)]


def test_binary_data_is_refused():
    assert refusal(files.decode, TEXT.encode() + b"\0", "m.ft", []).message == "`m.ft` is not a text file"


def test_a_misspelt_file_gets_a_hint(tmp_path):
    (tmp_path / "plant.ft").touch()
    assert refusal(files.read_bytes, tmp_path / "plnat.ft").hint == "did you mean `plant.ft`?"


def test_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 4)
    (tmp_path / "m.ft").write_bytes(b"12345")
    assert refusal(files.read_bytes, tmp_path / "m.ft").code == "limit-file-size"


def test_writing_makes_folders_and_replaces_the_file(tmp_path):
    target = tmp_path / "out" / "r.html"
    files.write(target, b"old")
    files.write(target, b"new")
    assert [(path.name, path.read_bytes()) for path in target.parent.iterdir()] == [("r.html", b"new")]


def test_an_input_is_never_overwritten(tmp_path):
    (model := tmp_path / "m.ft").write_bytes(b"model")
    assert refusal(files.write, model, b"report", [str(model)]).code == "overwrites-input"
    assert model.read_bytes() == b"model"


def test_a_failed_write_leaves_no_draft(tmp_path):
    (tmp_path / "folder").mkdir()
    assert refusal(files.write, tmp_path / "folder", b"x").code == "unwritable-file"
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]
