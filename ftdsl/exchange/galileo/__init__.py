"""Galileo, the text format of dynamic fault trees, of which ftdsl takes the static part."""
