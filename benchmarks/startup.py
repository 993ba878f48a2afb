"""`ftdsl check` on a small model, against importing the three libraries that it rests on."""

import sys
import tempfile
from pathlib import Path

from timing import FTDSL, in_turn, ratio_within

# 20 lines. The requirement makes `check` evaluate the tree, and the repeated `bus` needs a diagram.
MODEL = """\
model "Cooling water" {
  mission = 1 yr
  top = no_cooling
}

param pump_rate = tri(17, 20, 23) per 1e6 h

gate no_cooling "No cooling water" = power or (train_a and train_b) or blind
gate train_a = pump_a or bus
gate train_b = pump_b or bus or maintenance
gate blind "Flow is not measured" = atleast(2, FT-101, FT-102, FT-103)

component pump_a "Pump A" { rate = pump_rate }
component pump_b "Pump B" { rate = pump_rate }
component FT-101, FT-102, FT-103 { probability = factor(2e-3, 3) }
component bus { evidence = { failed: 0.002, working: 0.99, unknown: 0.008 } }
event power "Loss of site power" { probability = trap(1e-4, 2e-4, 3e-4, 6e-4) }
house maintenance = false

require REQ-12 "Loss of cooling is rare" = no_cooling <= 0.05 { alpha = 0.5 }
"""


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "small.ft")
        path.write_text(MODEL, encoding="utf-8")
        commands = {
            "import numpy, lark, networkx": [sys.executable, "-c", "import numpy, lark, networkx"],
            "ftdsl check": [FTDSL, "check", path],
        }
        imports, check = in_turn(commands, rounds=11)
    return ratio_within(check, imports, 1.6)


if __name__ == "__main__":
    sys.exit(not main())
