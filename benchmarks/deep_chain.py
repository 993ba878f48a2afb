"""A chain of gates 50,000 deep against one 5,000 deep: time must grow in step with depth."""

import json
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from timing import FTDSL, in_turn, ratio_within, within

DEPTHS = (5_000, 50_000)
# OR and AND alternate. Each moves the result only slightly, so the deepest gate still counts at the top.
RARE = ("1e-5", "2e-5", "4e-5")
LIKELY = ("0.99996", "0.99998", "0.99999")


def chain(depth: int) -> str:
    lines = [f"component g0 {{ probability = tri({', '.join(RARE)}) }}"]
    for i in range(1, depth + 1):
        operator, points = ("or", RARE) if i % 2 else ("and", LIKELY)
        lines.append(f"gate g{i} = g{i - 1} {operator} c{i}")
        lines.append(f"component c{i} {{ probability = tri({', '.join(points)}) }}")
    return "\n".join(lines) + "\n"


def recurrence(depth: int, alpha: float, end: int) -> float:
    """One end of the top's α-cut, in 28 digits and with none of ftdsl's code."""
    rare, likely = (
        Decimal(points[end]) + Decimal(alpha) * (Decimal(points[1]) - Decimal(points[end]))
        for points in (RARE, LIKELY)
    )
    p = rare
    for i in range(1, depth + 1):
        p = p + rare - p * rare if i % 2 else p * likely
    return float(p)


def relative_error(depth: int, output: str) -> float:
    result = json.loads(output)
    top = result["nodes"][f"g{depth}"]
    assert top["bounds"] == "exact"
    return max(
        abs(value / recurrence(depth, alpha, end) - 1)
        for side, end in (("lower", 0), ("upper", 2))
        for alpha, value in zip(result["alphas"], top[side], strict=True)
    )


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        commands = {}
        for depth in DEPTHS:
            path = Path(folder, f"chain{depth}.ft")
            path.write_text(chain(depth), encoding="utf-8")
            commands[f"{depth:,} deep"] = [FTDSL, "analyze", path, "--format", "json"]
        shallow, deep = in_turn(commands, rounds=3)
    error = max(map(relative_error, DEPTHS, (shallow.output, deep.output)))
    verdicts = [
        ratio_within(deep, shallow, 12),
        within("memory, MB", deep.megabytes, 1000),
        within("relative error", error, 1e-9),
    ]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
