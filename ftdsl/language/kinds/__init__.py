"""The kinds of declaration, in the order in which they are built: each may use those before it."""

from ..forms import text
from ..scope import FieldRule, Kind
from . import (
    common_cause,
    component,
    design,
    evidence,
    experts,
    frame,
    gate,
    graded,
    header,
    param,
    require,
    risk,
)

KINDS: dict[str, Kind] = {
    "include": header.INCLUDE,
    "param": param.PARAM,
    "model": header.MODEL,
    "house": gate.HOUSE,
    "scale": experts.SCALE,
    "panel": experts.PANEL,
    "frame": frame.FRAME,
    "evidence": evidence.EVIDENCE,
    "component": component.COMPONENT,
    "event": component.EVENT,
    "common_cause": common_cause.COMMON_CAUSE,
    "gate": gate.GATE,
    "graded": graded.GRADED,
    "risk": risk.RISK,
    "require": require.REQUIRE,
    "redundancy": design.REDUNDANCY,
    "allocation": design.ALLOCATION,
}

# Every declaration takes these.
REMARKS = {
    "note": FieldRule("A remark, which reports show.", text),
    "source": FieldRule("Where the data comes from, which reports show.", text),
}
