"""Reading files as they were in a git revision. The work tree and the index are left alone."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

from . import files
from .diagnostics import Diagnostic, error, whole

# A hook sets these for its own folder; we name the repository by the model's.
_ELSEWHERE = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")


class Revision:
    """A commit of the repository that holds `model`."""

    def __init__(self, name: str, model: Path) -> None:
        self.name, self.notes = name, list[Diagnostic]()
        place = whole("--rev", name)
        if not name.strip() or name.lstrip().startswith("-") or not name.isprintable():
            hint = "name a branch, a tag or a commit, such as `HEAD` or `main`"
            raise error("bad-revision", "a revision is one line that does not start with `-`", place, hint)
        self.top = next(folder for folder in _absolute(model).parents if folder.is_dir())
        found = self._git("rev-parse", "--show-toplevel")
        if found.returncode:
            said = found.stderr.decode(errors="replace").partition("\n")[0]
            hint = f"compare two files instead; git said: {said}"
            raise error("no-repository", f"`{model}` is not in a git work tree", whole(str(model)), hint)
        self.top = Path(os.fsdecode(found.stdout.rstrip(b"\r\n"))).resolve()
        self.commit = name
        for suffix in ("", "^{commit}"):  # in two steps, since `:/text` would take the suffix for text
            found = self._git("rev-parse", "--verify", "--quiet", "--end-of-options", self.commit + suffix)
            self.commit = found.stdout.decode(errors="replace").strip()
            if found.returncode or not self.commit.isalnum():
                hint = "name one commit; a shallow clone may have to fetch it first"
                raise error("bad-revision", f"git knows no commit `{name}`", place, hint)

    def _git(self, *arguments: str, given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        command = ["git", "-C", str(self.top), *arguments]
        environment = {key: value for key, value in os.environ.items() if key not in _ELSEWHERE}
        try:
            return subprocess.run(command, input=given, capture_output=True, env=environment, check=False)
        except OSError as problem:
            message = f"cannot run git: {problem.strerror}"
            raise error("no-git", message, whole("--rev", self.name), "put git on the PATH") from None

    def _inside(self, path: Path) -> str | None:
        """Links within the work tree are left for git to follow, as they were then."""
        full = _absolute(path)
        for spelling in (full, Path(os.path.realpath(full))):
            for folder in reversed(spelling.parents):
                if (real := Path(os.path.realpath(folder))).is_relative_to(self.top):
                    return (real / spelling.relative_to(folder)).relative_to(self.top).as_posix()
        return None

    def _find(self, inside: str) -> list[str]:
        """The object's id, type and size; or git's word for why there is none."""
        if "\n" in inside or "\r" in inside:
            return ["missing"]
        line = f"{self.commit}:".encode() + os.fsencode(inside) + b"\n"
        found = self._git("cat-file", "--batch-check", "--follow-symlinks", given=line)
        answer = found.stdout.decode(errors="replace").partition("\n")[0]
        return ["missing"] if answer.endswith(" missing") else answer.split()

    def has(self, path: Path) -> bool:
        inside = self._inside(path)
        return inside is not None and self._find(inside) != ["missing"]

    def fetch(self, path: Path) -> bytes:
        place = whole(str(path))
        if (inside := self._inside(path)) is None:
            message = f"`{path}` is outside the repository, so a change to it cannot be seen"
            self.notes.append(Diagnostic("warning", "outside-revision", message, place, "move it inside"))
            return files.read_bytes(path)
        found = self._find(inside)
        if len(found) != 3 or found[1] != "blob":
            hint = (
                "it was not committed, or it lies in a submodule or behind a link that leaves the repository"
            )
            raise error("missing-file", f"there is no file `{path}`", place, hint)
        files.check_size(int(found[2]), str(path))
        blob = self._git("cat-file", "blob", found[0])
        if blob.returncode:
            raise error("unreadable-file", f"git cannot read `{path}`", place, "try `git fsck`")
        return blob.stdout


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))
