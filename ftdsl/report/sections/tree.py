"""The drawing."""

from ...analysis.results import Dossier
from ..document import Paragraph, Section, Tree, TreePage
from . import phrases


def tree(dossier: Dossier) -> Section | None:
    analysis = dossier.analysis
    if not any(top in analysis.model.gates for top in analysis.tops):
        return None
    from ..drawing import pages

    drawn = [TreePage(page.number, page.title, page.svg) for page in pages(analysis)]
    guide = (
        "Read from the top down: each event happens when the gate under it is satisfied by the events "
        f"below. The figures on an event are its {phrases.QUANTITY[analysis.quantity].lower()}."
    )
    if len(drawn) > 1:
        guide += (
            f" The drawing has {len(drawn):,} pages; a triangle leads to the page where a branch goes on."
        )
    return Section("tree", "Fault tree", [Paragraph(guide), Tree(drawn)])
