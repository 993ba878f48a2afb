"""Options, exit statuses and streams."""

from math import exp
from pathlib import Path

import pytest

MODEL = """model "Rig" { mission = 100 h }
param p = 0.1
house off = false
gate t = a or off
gate u = b
component a { probability = p }
component b { rate = 1e-3 per h }
require R = t <= 0.2
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.ft").write_text(MODEL)
    Path("bad.ft").write_text("gate t = nothing\n")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], {"t": 0.1, "u": 1 - exp(-0.1)}),
        (["--top", "a", "--set", "p = 30%"], {"a": 0.3}),
        (["--top", "t", "--set", "off=true"], {"t": 1}),
        (["--top", "u", "--mission", "1 yr"], {"u": 1 - exp(-8.76)}),
        (["--top", "t", "--reliability"], {"t": 0.9}),
        (["--top", "t", "--spread", "50%"], {"t": 0.15}),
    ],
)
def test_options_change_the_result(cli, options, expected):
    ran = cli("analyze", "m.ft", "--format", "json", *options)
    assert (ran.status, ran.err) == (0, "")
    assert {top: ran.json["nodes"][top]["upper"][0] for top in ran.json["tops"]} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("line", "status", "found"),
    [
        ("analyze bad.ft", 2, ["undefined-name bad.ft"]),
        ("check m.ft bad.ft", 2, ["undefined-name bad.ft"]),
        ("report none.ft", 2, ["missing-file none.ft"]),
        ("draw .", 2, ["unreadable-file ."]),
        ("draw m.ft -o tree.txt", 2, ["unknown-format tree.txt"]),
        ("init m.ft", 2, ["file-exists m.ft"]),
        ("analyze", 2, ["usage ftdsl"]),
        ("analyze m.ft --set p", 2, ["usage ftdsl"]),
        ("analyze m.ft --set q=1", 2, ["undefined-name --set"]),
        ("analyze m.ft --set p=2", 2, ["out-of-range --set"]),
        ("analyze m.ft --set p=1h", 2, ["wrong-dimension --set"]),
        ("analyze m.ft --mission 5 --top v", 2, ["missing-unit --mission", "undefined-name --top"]),
        ("analyze m.ft --alphas 1", 2, ["bad-option --alphas"]),
        ("analyze m.ft --alphas 99999", 3, ["limit-levels --alphas"]),
    ],
)
def test_a_failure_is_json_on_stdout_or_text_on_stderr(cli, line, status, found):
    ran = cli(*line.split(), "--format", "json")
    assert ran.status == status
    assert [f"{d['code']} {d['file']}" for d in ran.json["diagnostics"]] == found
    plain = cli(*line.split())
    assert plain.status == status
    assert ran.json["diagnostics"][0]["message"] in plain.err


def test_only_check_fails_on_a_requirement(cli):
    assert cli("check", "m.ft").status == 0
    failed = cli("check", "m.ft", "--set", "p=0.3")
    assert failed.status == 1
    assert "0 of 1 requirement met" in failed.out
    assert cli("analyze", "m.ft", "--set", "p=0.3").status == 0


def test_warnings_stay_out_of_the_results(cli):
    Path("more.ft").write_text("event spare { probability = 0.1 }")
    ran = cli("analyze", "m.ft", "more.ft", "--format", "csv")
    assert ran.status == 0
    assert "warning[unused-component]" in ran.err
    assert "spare" not in ran.out


def test_an_empty_file_is_named(cli):
    Path("empty.ft").touch()
    assert "--> empty.ft" in cli("analyze", "empty.ft").err


def test_the_starter_model_passes(cli):
    assert cli("init", "plant").err == "wrote plant.ft\n"
    ran = cli("check", "plant.ft")
    assert (ran.status, ran.err) == (0, "")


def test_a_misspelt_command(cli):
    ran = cli("chek", "m.ft")
    assert ran.status == 2
    assert "Did you mean 'check'?" in ran.err


@pytest.mark.parametrize(
    "lack", [MemoryError(), ImportError("x.so: failed to map segment from shared object")]
)
def test_running_out_of_memory_is_a_limit(cli, monkeypatch, lack):
    def exhausted(*paths, **options):
        raise lack

    monkeypatch.setattr("ftdsl.loading.read_model", exhausted)
    ran = cli("analyze", "m.ft", "--format", "json")
    assert (ran.status, ran.json["diagnostics"][0]["code"]) == (3, "limit-memory")
