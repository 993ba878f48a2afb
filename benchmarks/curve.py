"""A curve of 200 times and 11 levels on baobab1 with fuzzy rates, against a single analysis of it."""

import json
import math
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from timing import FTDSL, data_folder, in_turn, ratio_within, within


def formula(element: ElementTree.Element) -> str:
    if name := element.get("name"):
        return f"`{name}`"
    inputs = [formula(child) for child in element]
    return (
        f"{element.tag}({', '.join([element.attrib['min'], *inputs] if 'min' in element.attrib else inputs)})"
    )


def with_rates(path: Path) -> str:
    """Each event gets a rate around the one that gives its probability after a year."""
    tree = ElementTree.parse(path)
    lines = ['model "baobab1" { mission = 1 yr }']
    lines += [f"gate `{gate.attrib['name']}` = {formula(gate[-1])}" for gate in tree.iter("define-gate")]
    for event in tree.iter("define-basic-event"):
        rate = -math.log1p(-float(event[-1].attrib["value"]))
        lines.append(f"component `{event.attrib['name']}` {{ rate = factor({rate!r}, 3) per yr }}")
    return "\n".join(lines) + "\n"


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "baobab1.ft")
        path.write_text(with_rates(data_folder() / "aralia" / "baobab1.xml"), encoding="utf-8")
        commands = {
            "ftdsl analyze": [FTDSL, "analyze", path, "--format", "json"],
            "ftdsl curve --steps 199": [FTDSL, "curve", path, "--steps", "199", "--format", "json"],
        }
        single, curve = in_turn(commands, rounds=5)
    (at_end,), (traced,) = (json.loads(run.output)["nodes"].values() for run in (single, curve))
    gap = max(
        abs(last / alone - 1)
        for end in ("lower", "upper")
        for last, alone in zip(traced["probability"][end][-1], at_end[end], strict=True)
    )
    return within("difference at the last time", gap, 1e-9) & ratio_within(curve, single, 3)


if __name__ == "__main__":
    sys.exit(not main())
