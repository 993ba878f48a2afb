"""The Pygments lexer and the TextMate grammar stay in step with the checker's tables."""

import json
import re
import tomllib
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name, walk_packages

import pytest
from pygments.token import Comment, Keyword, Name, Number, Operator, String, Text

from ftdsl import language
from ftdsl.language.forms import Function
from ftdsl.language.highlighting import FtdslLexer
from ftdsl.language.vocabulary import FUNCTION_NAMES, KIND_NAMES, UNIT_NAMES
from ftdsl.model.names import RESERVED

ROOT = Path(__file__).parents[2]
EXTENSION = ROOT / "editors" / "vscode"
RULES = json.loads((EXTENSION / "syntaxes" / "ftdsl.tmLanguage.json").read_bytes())["repository"]


def tokens(text):
    return {piece: token for token, piece in FtdslLexer().get_tokens(text)}


def listed(rule):
    return set(re.search(r"\(\?i:([^)]*)\)", RULES[rule]["match"])[1].split("|"))


def test_the_vocabulary_has_every_table_of_functions():
    for module in walk_packages(language.__path__, "ftdsl.language."):
        for table in vars(import_module(module.name)).values():
            if isinstance(table, dict):
                assert {name for name, f in table.items() if isinstance(f, Function)} <= FUNCTION_NAMES


def test_the_lexer_knows_every_word():
    assert all(tokens(f"{word} x")[word] is Keyword.Declaration for word in KIND_NAMES)
    assert all(tokens(f"x = {word}(1)")[word] is Name.Builtin for word in FUNCTION_NAMES)
    assert all(tokens(f"x = 1 {word}")[word] is Keyword.Type for word in UNIT_NAMES)
    assert all(tokens(f"a {word} b")[word] not in Name for word in RESERVED)


def test_the_grammar_lists_the_same_words():
    assert listed("declaration") == KIND_NAMES
    assert listed("function") == FUNCTION_NAMES - RESERVED
    assert listed("unit") == UNIT_NAMES
    assert listed("logic") | listed("boolean") | listed("per") == RESERVED


@pytest.mark.parametrize(
    ("text", "piece", "token"),
    [
        ("GATE top = a", "top", Name.Class),
        ("gate g = or-1 OR h", "or-1", Name),
        ("gate g = or-1 OR h", "OR", Operator.Word),
        ("gate g = or-1 OR h", "h", Name),
        ("event e {\n  evidence = x\n}", "evidence", Name.Attribute),
        ("gate g =\n  risk or b", "risk", Name),
        ('gate g "a # b" # c', '"a # b"', String),
        ("gate g = `a # b` # c", "# c", Comment.Single),
        ("param p = 1e-3 per h", "1e-3", Number),
    ],
)
def test_words_by_their_place(text, piece, token):
    assert tokens(text)[piece] is token


def test_the_lexer_covers_the_models():
    for path in (ROOT / "models").rglob("*.ft"):
        text = path.read_text(encoding="utf-8")
        found = list(FtdslLexer().get_tokens(text))
        assert "".join(piece for _, piece in found) == text
        assert all(token is not Text for token, _ in found)


def test_both_are_registered():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert resolve_name(project["entry-points"]["pygments.lexers"]["ftdsl"]) is FtdslLexer
    manifest = json.loads((EXTENSION / "package.json").read_bytes())
    parts = manifest["contributes"]
    assert (EXTENSION / manifest["main"]).is_file()
    for name in (parts["languages"][0]["configuration"], parts["grammars"][0]["path"]):
        assert json.loads((EXTENSION / name).read_bytes())
