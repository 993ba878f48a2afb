"""The server answers while a model is evaluated, and leaves no process behind."""

import random
import sys
from contextlib import suppress
from pathlib import Path

import pytest

pytestmark = [
    pytest.mark.asyncio(loop_scope="module"),
    pytest.mark.skipif(sys.platform != "linux", reason="finds processes in /proc"),
]


def tangle():
    """Random triples of 300 events have no small diagram in any order."""
    chance, names = random.Random(0), [f"e{n}" for n in range(300)]
    triples = ", ".join(f"and({', '.join(chance.sample(names, 3))})" for _ in range(900))
    return f"gate top = or({triples})\nevent {', '.join(names)} {{ probability = 0.125 }}\n"


def workers(editor):
    pid = editor.client._server.pid
    return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


def ended(pids):
    def running(pid):
        with suppress(OSError):
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"

    return lambda: not any(map(running, pids))


async def busy(editor):
    await editor.type("m.ft", tangle())
    while not workers(editor):
        assert "Still working" in await editor.glance("m.ft", "t‸op")
    return workers(editor)


async def test_an_edit_ends_the_work_and_so_does_exit(own_editor):
    editor = await own_editor()
    pids = await busy(editor)
    assert "0.125" in (await editor.hover("m.ft", "event e‸0")).partition("Probability")[2]
    assert await editor.type("m.ft", "gate top = lost")
    await editor.until(ended(pids))
    pids = await busy(editor)
    await editor.client.shutdown_session()
    await editor.until(ended(pids))
    assert await editor.client._server.wait() == 0


@pytest.mark.parametrize("crash", [False, True])
async def test_nothing_outlives_a_lost_editor_or_server(own_editor, crash):
    editor = await own_editor()
    pids, process = await busy(editor), editor.client._server
    process.kill() if crash else process.stdin.close()
    await editor.until(ended([*pids, process.pid]))
    await process.wait()


async def test_time_runs_out(own_editor):
    editor = await own_editor(evaluationSeconds=0.2)
    await editor.type("m.ft", tangle())
    assert "No result within 0.2 s" in await editor.hover("m.ft", "t‸op")
    await editor.until(ended(workers(editor)))
