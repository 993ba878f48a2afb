"""From an edit of a 1,000-line model to its diagnostics, against a fresh `ftdsl check` of the same text."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

from timing import FTDSL, Timing, ratio_within, run

ROUNDS, LIMIT = 11, 0.5


def model(edit: int) -> str:
    """No requirement and no blank line: `check` evaluates nothing, and every line is work."""
    lines = ['model "Plant" { mission = 1 yr }', "param wear = tri(17, 20, 23) per 1e6 h"]
    for n in range(249):
        lines += [
            f'component pump{n} "Pump {n}" {{ rate = wear }}',
            f'component valve{n} "Valve {n}" {{ probability = tri(1e-4, 2e-4, {n + 3}e-4) }}',
            f"component sensor{n} {{ rate = factor({n + 1}e-7, 3) per h }}",
            f'gate train{n} "Train {n}" = pump{n} or (valve{n} and sensor{n})',
        ]
    lines.append(f"gate top = atleast(2, {', '.join(f'train{n}' for n in range(249))})")
    lines.insert(500, f"param unused{edit} = 1")
    assert len(lines) == 1000
    return "\n".join(lines) + "\n"


class Editor:
    def __init__(self, server: subprocess.Popen[bytes]) -> None:
        self.server = server

    def send(self, method: str, params: Any, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        headers = dict(line.split(b":", 1) for line in iter(self.server.stdout.readline, b"\r\n"))
        return json.loads(self.server.stdout.read(int(headers[b"Content-Length"])))

    def cpu(self) -> float:
        """The server's CPU time so far, over all threads. Only Linux tells; elsewhere, the clock."""
        if sys.platform != "linux":
            return time.perf_counter()
        return time.clock_gettime(~self.server.pid << 3 | 2)  # as clock_getcpuclockid gives it


def main() -> int:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen([FTDSL, "lsp"], **pipes) as server:
        path, editor = Path(folder, "plant.ft"), Editor(server)
        path.write_text(model(0).replace("param unused0 = 1", "#"))  # so that `check` has nothing to print
        document = {"uri": path.as_uri(), "version": 0}
        editor.send("initialize", {"capabilities": {}, "rootUri": path.parent.as_uri()}, id=1)
        editor.receive()
        editor.send(
            "textDocument/didOpen", {"textDocument": {**document, "languageId": "ftdsl", "text": model(0)}}
        )
        editor.receive()
        checks, edits = [], []
        for version in range(1, ROUNDS + 2):
            checks.append(run([FTDSL, "check", path]))
            change = {
                "textDocument": {**document, "version": version},
                "contentChanges": [{"text": model(version)}],
            }
            start, cpu = time.perf_counter(), editor.cpu()
            editor.send("textDocument/didChange", change)
            (found,) = editor.receive()["params"]["diagnostics"]
            edits.append(Timing(time.perf_counter() - start, editor.cpu() - cpu, 0, ""))
            assert f"`unused{version}`" in found["message"]
    fresh, edit = (
        Timing(median(r.wall for r in runs[1:]), median(r.cpu for r in runs[1:]), 0, "")
        for runs in (checks, edits)
    )
    for name, timing in (("ftdsl check", fresh), ("edit to diagnostics", edit)):
        print(f"{name:<32}{timing.wall:7.3f} s wall {timing.cpu:7.3f} s CPU")
    return int(not ratio_within(edit, fresh, LIMIT))


if __name__ == "__main__":
    sys.exit(main())
