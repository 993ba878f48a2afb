"""A default curve of an observed lifetime, on 10,000 observations and on 100,000."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import FTDSL, in_turn, ratio_within, within

SIZES, MISSION = (10_000, 100_000), 1500.0


def write(folder: str, size: int) -> tuple[Path, float]:
    """The model, and the share of its modes that last the mission."""
    random = np.random.default_rng(size)
    mode = 1000 * random.weibull(1.5, size)
    rows = np.c_[mode, mode[:, None] * random.uniform(0.05, 0.25, (size, 2))]
    np.savetxt(Path(folder, f"{size}.csv"), rows, "%.9f", ",", header="mode,left,right", comments="")
    path = Path(folder, f"{size}.ft")
    law = f'observed("{size}.csv", unit = 1 h)'
    text = f'model "Observed" {{ mission = {MISSION} h }}\ncomponent part {{ lifetime = {law} }}\n'
    path.write_text(text, encoding="utf-8")
    return path, float((mode >= MISSION).mean())


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        models = {size: write(folder, size) for size in SIZES}
        commands = {
            f"{size:,} observations": [FTDSL, "curve", path, "--format", "json"]
            for size, (path, _) in models.items()
        }
        small, large = in_turn(commands, rounds=3)
    survival = json.loads(large.output)["nodes"]["part"]["survival"]["lower"][-1][-1]
    return (
        within("error in the last survival", abs(survival - models[SIZES[1]][1]), 1e-12)
        & ratio_within(large, small, 12)
        & within("peak memory, MB", large.megabytes, 1000)
    )


if __name__ == "__main__":
    sys.exit(not main())
