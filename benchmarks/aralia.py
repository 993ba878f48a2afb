"""The whole fuzzy result against SCRAM's one crisp number, on the Aralia trees.

usage: aralia.py [speed] [uncertainty] [unsolved]     (default: all three)

Needs `scram` on the PATH, and the trees in the folder `aralia` of FTDSL_DATA.
"""

import csv
import json
import math
import re
import sys
import tempfile
from pathlib import Path

from timing import FTDSL, data_folder, in_turn, run, within

TREES = data_folder() / "aralia"


def fuzzy(tree: str) -> list[str | Path]:
    return [FTDSL, "analyze", TREES / f"{tree}.xml", "--spread", "50%", "--format", "json"]


def top_of(output: str) -> dict:
    result = json.loads(output)
    return result["nodes"][result["tops"][0]]


def speed() -> bool:
    with (TREES / "reference.csv").open(encoding="utf-8") as file:
        known = {row["tree"]: float(p) for row in csv.DictReader(file) if (p := row["probability_scram"])}
    run(fuzzy("cea9601"))  # fills the caches of byte code and compiled kernels
    run(fuzzy("das9701"))
    print(
        "| tree | SCRAM, s | ftdsl, s | ratio | ftdsl, MB | bounds |\n| --- | --- | --- | --- | --- | --- |"
    )
    pairs, right = [], True
    for tree, probability in known.items():
        theirs = run(["scram", "--bdd", "--probability", "true", "-l", "1", TREES / f"{tree}.xml"])
        ours = run(fuzzy(tree))
        top = top_of(ours.output)
        agrees = all(math.isclose(top[end][-1], probability, rel_tol=1e-5) for end in ("lower", "upper"))
        right &= agrees
        pairs.append((theirs, ours))
        figures = (
            f"{theirs.wall:.2f} | {ours.wall:.2f} | {ours.wall / theirs.wall:.2f} | {ours.megabytes:.0f}"
        )
        print(f"| {tree} | {figures} | {top['bounds']}{'' if agrees else ', WRONG'} |", flush=True)
    wall, cpu = (
        [sum(getattr(pair[side], clock) for pair in pairs) for side in (0, 1)] for clock in ("wall", "cpu")
    )
    print(f"| all {len(pairs)} | {wall[0]:.1f} | {wall[1]:.1f} | {wall[1] / wall[0]:.2f} | | |")
    return all(
        [
            right,
            within("ratio, wall", wall[1] / wall[0], 1.0),
            within("ratio, CPU", cpu[1] / cpu[0], 1.0),
            within("peak memory, MB", max(ours.megabytes for _, ours in pairs), 4000),
        ]
    )


def uncertainty() -> bool:
    """Against 1,000 trials with each probability uniform over the same range."""

    def uniform(match: re.Match[str]) -> str:
        low, high = 0.5 * float(match[1]), min(1.5 * float(match[1]), 1)
        return f'<uniform-deviate><float value="{low}"/><float value="{high}"/></uniform-deviate>'

    met = True
    with tempfile.TemporaryDirectory() as folder:
        for tree in ("cea9601", "edfpa14b"):
            path = Path(folder, f"{tree}.xml")
            text = (TREES / f"{tree}.xml").read_text(encoding="utf-8")
            path.write_text(re.sub(r'<float value="([^"]*)"/>', uniform, text), encoding="utf-8")
            trials = ["scram", "--bdd", "--uncertainty", "true", "--num-trials", "1000", "-l", "1", path]
            theirs, ours = in_turn({f"SCRAM, {tree}": trials, f"ftdsl, {tree}": fuzzy(tree)}, rounds=1)
            met &= within("ratio, wall", ours.wall / theirs.wall, 0.2)
    return met


def unsolved() -> bool:
    """nus9601, whose probability is published as unknown."""
    timing = run([FTDSL, "analyze", TREES / "nus9601.xml", "--format", "json"])
    top = top_of(timing.output)
    print(f"nus9601: {top['lower'][0]:.6g} to {top['upper'][0]:.6g}, {top['bounds']}")
    return all(
        [
            within("seconds, wall", timing.wall, 300),
            within("peak memory, MB", timing.megabytes, 8000),
            within("upper / lower", top["upper"][0] / top["lower"][0], 1.1),
        ]
    )


if __name__ == "__main__":
    parts = {"speed": speed, "uncertainty": uncertainty, "unsolved": unsolved}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(results))
