"""`diff --rev` in a real repository."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

FILES = {
    "plant/main.ft": 'model "P" { mission = 100 h }\ninclude "parts/logic.ft"\ninclude "../data/parts.csv"\n',
    "plant/parts/logic.ft": "gate t = a and b and c\n"
    'component c { lifetime = observed("l.csv", unit = 1 h) }\n',
    "plant/parts/l.csv": "mode,left,right\n50,1,1\n150,1,1\n250,1,1\n",
    "data/parts.csv": "name,probability\na,0.1\nb,0.2\n",
}


def git(*arguments):
    who = ["-c", "user.name=T", "-c", "user.email=t@example.invalid", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *who, *arguments], check=True, capture_output=True).stdout


def edit(path, old, new):
    Path(path).write_text(Path(path).read_text().replace(old, new))


def changes(ran):
    return [(change["action"], change["name"]) for change in ran.json["changes"]]


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    git("init", "-q")
    git("add", ".")
    git("commit", "-qm", "First")


def test_includes_tables_and_data_come_from_git(cli, monkeypatch):
    assert cli("diff", "--rev", "HEAD", "plant/main.ft").status == 0
    edit("data/parts.csv", "0.1", "0.15")
    edit("plant/parts/logic.ft", "a and b", "(a or b)")
    edit("plant/parts/l.csv", "150", "60")
    before = git("status", "--porcelain"), git("diff")
    monkeypatch.chdir("data")
    ran = cli("diff", "--rev", "HEAD", "../plant/main.ft", "--format", "json")
    assert (ran.status, changes(ran)) == (1, [("changed", "a"), ("changed", "c"), ("changed", "t")])
    shifts = {effect["names"][0]: effect["shift"] for effect in ran.json["results"]["t"]["effects"]}
    assert shifts == pytest.approx({"t": 0.26 / 3, "c": 0.02 / 3, "a": 0.01 / 3})
    assert (git("status", "--porcelain"), git("diff")) == before


def test_a_file_that_was_since_deleted(cli):
    shutil.rmtree("data")
    edit("plant/main.ft", 'include "../data/parts.csv"', "component a, b { probability = 10% }")
    assert changes(cli("diff", "--rev", "HEAD", "plant/main.ft", "--format", "json")) == [("changed", "b")]
    shutil.rmtree("plant")
    ran = cli("diff", "--rev", "HEAD", "plant/main.ft")
    assert (ran.status, "The model was deleted." in ran.out) == (1, True)


def test_a_new_model(cli):
    Path("my new.ft").write_text("gate t = a or b\ncomponent a, b { probability = 0.1 }")
    ran = cli("diff", "--rev", "HEAD", "my new.ft", "--format", "json")
    assert (ran.status, ran.json["old"], {action for action, _ in changes(ran)}) == (1, None, {"added"})
    assert "missing-file" in cli("diff", "--rev", "HEAD", "never.ft").err


def test_an_error_in_the_old_model_names_the_revision(cli):
    git("rm", "-q", "--cached", "data/parts.csv")
    git("commit", "-qm", "Second")
    ran = cli("diff", "--rev", "HEAD", "plant/main.ft")
    assert (ran.status, "at HEAD: there is no file" in ran.err) == (2, True)


@pytest.mark.parametrize(
    "revision", ["--output=out", "-p", "", "nowhere", "HEAD..HEAD", "^HEAD", "HEAD:data"]
)
def test_what_is_not_one_commit_is_refused(cli, revision):
    ran = cli("diff", f"--rev={revision}", "plant/main.ft")
    assert (ran.status, "bad-revision" in ran.err, git("status", "--porcelain")) == (2, True, b"")
