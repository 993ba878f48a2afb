"""Every kind of input gives the same result however it was saved, or an error that names the cause."""

import re

import pytest

import ftdsl

MODEL = """gate top "Keine Kühlung" = P-1 or b
component P-1 { probability = 1.25e-1 }
component b { probability = 0.5 }
"""
XML = """<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-fault-tree name="tree">
    <define-gate name="top"><label>Keine Kühlung</label>
      <or><basic-event name="P-1"/><basic-event name="b"/></or>
    </define-gate>
    <define-basic-event name="P-1"><float value="1.25e-1"/></define-basic-event>
    <define-basic-event name="b"><float value="0.5"/></define-basic-event>
  </define-fault-tree>
</opsa-mef>
"""
GALILEO = """// Kühlung
toplevel "top";
"top" or "P-1" "b";
"P-1" prob=1.25e-1;
"b" prob=0.5;
"""
PARTS = """name,label,probability,rate (per 1000 h)
P-1,"Keine Kühlung",1.25e-1,
b,Valve,0.5,
c,Spare,,2.5
"""
LIVES = """low,mode,high (1000 h),Prüfer
1.25e-1,0.5,0.75,"A"
1.5,2,2.5,B
"""
OBSERVED = 'component a { lifetime = observed("lives.csv", unit = 1000 h) }'
# The file, its text, the model that reads it, and the top's probability.
SAMPLES = {
    "model": ("part.ft", MODEL, 'include "part.ft"', 0.5625),
    "XML": ("part.xml", XML, 'include "part.xml"', 0.5625),
    "Galileo": ("part.dft", GALILEO, 'include "part.dft"', 0.5625),
    "table": ("parts.csv", PARTS, 'include "parts.csv"\ngate top = P-1 or b', 0.5625),
    "observations": ("lives.csv", LIVES, f"{OBSERVED}\ngate top = a", 0.5),
}


def curly(text, marks="“”"):
    return re.sub(r'"([^"]*)"', rf"{marks[0]}\1{marks[1]}", text)


def decimal_commas(text):
    return text.replace(",", ";").replace(".", ",")


FORMS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "curly quotes": curly,
    "German quotes": lambda text: curly(text, "„“"),
    "minus": lambda text: text.replace("e-1", "e−1"),
    "from a word processor": lambda text: (
        curly(text).replace(" ", "\xa0").replace("e-1", "e–1").encode("cp1252")
    ),
}
TABLE_FORMS = {
    "decimal commas": decimal_commas,
    "tabs": lambda text: text.replace(",", "\t"),
    "tabs in UTF-16": lambda text: decimal_commas(text).replace(";", "\t").encode("utf-16"),
    "every cell in curly quotes": lambda text: re.sub(r"([^,\n]+)", r"“\1”", text.replace('"', "")),
    "title": lambda text: f"Plant A, 2024\n\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "letter case": lambda text: re.sub(".+", lambda header: header[0].upper(), text, count=1),
    "extra column": lambda text: re.sub("(.+)", r"checked by,\1", text),
    "Persian digits": lambda text: re.sub(
        r"(?<!P-)[\d.]", lambda digit: "۰۱۲۳۴۵۶۷۸۹٫"["0123456789.".index(digit[0])], text
    ),
}


@pytest.fixture
def load(tmp_path):
    def model(kind, form):
        name, text, main, _ = SAMPLES[kind]
        saved = form(text)
        (tmp_path / name).write_bytes(saved.encode() if isinstance(saved, str) else saved)
        (tmp_path / "m.ft").write_text(main)
        return ftdsl.load(tmp_path / "m.ft", mission="1000 h", top="top")

    return model


@pytest.mark.parametrize(
    ("kind", "form"),
    [
        *((kind, form) for kind in SAMPLES for form in FORMS),
        *((kind, form) for kind in ("table", "observations") for form in TABLE_FORMS),
    ],
)
def test_the_same_result(load, kind, form):
    model = load(kind, (FORMS | TABLE_FORMS)[form])
    assert ftdsl.analyze(model).nodes["top"].support == pytest.approx((SAMPLES[kind][3],) * 2)
    usual = {d.code for d in load(kind, str).diagnostics}
    told = {"extra-columns" if form == "extra column" else "guessed-encoding"}
    assert {d.code for d in model.diagnostics} <= usual | told


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_comma_that_could_be_either_is_named(load, kind):
    number = '"1,234"' if SAMPLES[kind][0].endswith(".csv") else "1,234"
    with pytest.raises(ftdsl.ModelError, match=r"comma.*(decimal|thousands)"):
        load(kind, lambda text: text.replace("0.5", number))


def test_curly_quotes_in_xml_text_stay(load):
    label = 'a=“b” <![CDATA[<c d=“e”>]]><!-- <f g=" -->'
    model = load("XML", lambda text: text.replace("Keine Kühlung", label))
    assert model.nodes["top"].label == "a=“b” <c d=“e”>"


@pytest.mark.parametrize(
    ("cell", "label"), [("“a, b”", "a, b"), ("“a” or “b”", "“a” or “b”"), ('"a,“b”,c"', "a,“b”,c")]
)
def test_curly_quotes_in_a_cell(load, cell, label):
    assert load("table", lambda text: text.replace("Valve", cell)).nodes["b"].label == label


def test_a_comma_that_splits_a_number_is_named(load):
    with pytest.raises(ftdsl.ModelError, match=r"ragged-row.*a comma in a number"):
        load("table", lambda text: text.replace("2.5", "1,234"))
