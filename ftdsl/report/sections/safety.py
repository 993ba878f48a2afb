"""Which nodes get a safety integrity level, and its wording."""

from ...analysis.curve import NodeCurve
from ...analysis.results import Dossier
from ..curves import sil_words


def rated(dossier: Dossier, name: str) -> bool:
    """A tested hazard looks just like a safety function, so a model that names its functions is believed."""
    return name in (dossier.safety_functions or dossier.tested)


def sil(node: NodeCurve) -> str:
    if node.average.lower[0] < node.average.upper[0]:
        return sil_words(node.sil)
    return f"SIL {node.sil.worst}" if node.sil.worst else "no SIL"
