"""Measures and wraps text without asking any font, so that every machine breaks lines alike."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

# Arial's and Helvetica's advances, in hundredths of the font size. Other characters are guessed.
_ADVANCES = {
    character: advance / 100
    for advance, characters in {
        22: "'ijl",
        28: " !,./:;I[\\]ft|",
        34: '()-`r{}"',
        50: "*Jcksvxyz^",
        56: "#$0123456789?L_abdeghnopqu",
        61: "+<=>~FTZ",
        67: "&ABEKPSVXY",
        72: "CDHNRUw",
        78: "GOQ",
        85: "Mm",
        100: "%@W…—",
    }.items()
    for character in characters
}
_BOLD = 1.08
_CLOSING = "、。，．：；！？）」』】》〉ー,.:;!?)"
_OPENING = "（「『【《〈("
_LONGEST = 2000  # more characters than any box can show


@lru_cache(maxsize=4096)
def _advance(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0.0
    if _is_wide(character):
        return 1.0
    if unicodedata.bidirectional(character) == "AL":
        return 0.54
    base = unicodedata.normalize("NFD", character)[0]
    return _ADVANCES.get(base, 0.78 if character.isupper() else 0.64)


def _is_wide(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WF"


def width(text: str, size: float, bold: bool = False) -> float:
    return sum(map(_advance, text)) * size * (_BOLD if bold else 1)


def right_to_left(text: str) -> bool:
    """Whether the first letter belongs to a script such as Persian or Hebrew."""
    directions = map(unicodedata.bidirectional, text)
    return next((d != "L" for d in directions if d in ("L", "R", "AL")), False)


def _pieces(text: str) -> Iterator[str]:
    """The runs between which a line may break."""
    start = 0
    for index in range(1, len(text)):
        before, after = text[index - 1], text[index]
        if after == " " or after in _CLOSING or before in _OPENING or not _advance(after):
            continue
        exponent = before == "-" and re.search(r"\de$", text[max(index - 3, 0) : index - 1])
        if (before in " -_/" and not exponent) or _is_wide(before) or _is_wide(after):
            yield text[start:index]
            start = index
    yield text[start:]


def wrap(text: str, room: float, size: float, most: int, bold: bool = False) -> tuple[str, ...]:
    """At most `most` lines no wider than `room`. The last ends in … if text is left over."""
    text = re.sub(" +", " ", text[:_LONGEST]).strip()
    if width(text, size, bold) <= room:
        return (text,) if text else ()
    lines = [""]
    for piece in _pieces(text):
        for part in piece if width(piece.rstrip(), size, bold) > room else [piece]:
            if lines[-1] and part != " " and width((lines[-1] + part).rstrip(), size, bold) > room:
                if len(lines) == most:
                    last = lines.pop() + part
                    while last and width(last + "…", size, bold) > room:
                        last = last[:-1]
                    return (*(line.rstrip() for line in lines), last.rstrip() + "…")
                lines.append("")
            lines[-1] += part
    return tuple(line.rstrip() for line in lines)
