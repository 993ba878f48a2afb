"""Guessing the encoding of text that is not UTF-8.

A model may hold one foreign word, too little for a statistical detector. So each encoding reads the
words, and the one that spells them in the fewest bits, by the letters usual in its languages, wins.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from functools import partial
from itertools import islice

# Text that is UTF-8 but for a few bytes, which came with a paste or an edit in a Western code page.
STRAY_BYTES = "ftdsl-stray-bytes"

_WORD = re.compile(rb"[A-Za-z]?(?:[\x80-\xff][\x30-\x7e]?){1,100}")
_WORDS = 300  # that are looked at
_SIGNS = frozenset("\xa0‘’‚“”„«»¿¡–—…•·°µ±×²³½§€£©®№،؛؟、。「」・\uff08\uff09\uff0c\uff1a")
_ASCII, _SIGN, _RARE, _CLASH = 4.5, 8.0, 15.0, 8.0  # bits


def _as_western(problem: UnicodeError) -> tuple[str, int]:
    assert isinstance(problem, UnicodeDecodeError)
    return problem.object[problem.start : problem.end].decode("cp1252", "replace"), problem.end


codecs.register_error(STRAY_BYTES, _as_western)


def _alphabet(letters: str, first: float, character: str) -> float:
    """`letters` are in order of frequency, and the first takes `first` bits."""
    rank = letters.find(character.lower()[0])
    return _RARE if rank < 0 else first + rank / 6 + character.isupper()


def _by_first_byte(encoding: str, usual: range, bits: float, character: str) -> float:
    """The East Asian standards put their usual characters in one block."""
    lead, *trail = character.encode(encoding, "replace")
    common = lead in usual and len(trail) == 1 and (encoding != "gb18030" or trail[0] > 0xA0)
    return bits if common else 10.0 * (1 + len(trail))


def _japanese(character: str) -> float:
    return 7.0 if "ぁ" <= character <= "ー" else _by_first_byte("cp932", range(0x88, 0x99), 11.0, character)


def _korean(character: str) -> float:
    if not "가" <= character <= "힣" or len(character.encode("euc-kr")) > 2:
        return 20.0
    initial, rest = divmod(ord(character) - ord("가"), 21 * 28)
    vowel, final = divmod(rest, 28)
    unusual = (
        initial in (1, 4, 8, 10, 13, 15),
        vowel not in (0, 1, 4, 5, 6, 8, 13, 18, 20),
        final not in (0, 1, 4, 8, 16, 17, 21),
    )
    return 8.0 + 2 * bool(final) + 4 * sum(unusual)


# The bits for choosing each encoding, and for a letter in it.
_PAGES: dict[str, tuple[float, Callable[[str], float]]] = {
    "cp1252": (0, partial(_alphabet, "éüäöàèßçóáíñãåøêúæõôâîùûòìëïœ", 3.5)),
    "cp1250": (2, partial(_alphabet, "áíéłěčřšžýóęążśćůőńăşţöüúűźňľťďâîäô", 3.5)),
    "cp1254": (3, partial(_alphabet, "ıüşçğöiâ", 3.5)),
    "cp1251": (1, partial(_alphabet, "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіёъїє", 3.0)),
    "cp1253": (3, partial(_alphabet, "αοιετσνηυρπκμλςίόάέδγήωχθύφβώξζψ", 3.0)),
    "cp1255": (3, partial(_alphabet, "יוהלמארתבשנעםדקחפסכגטצןזךףץ", 3.0)),
    "cp1256": (2, partial(_alphabet, "اليمرونتبدهةسعفکكقشحجخطصزأپضگإىغثذچئءآظؤژ", 3.0)),
    "gb18030": (1, partial(_by_first_byte, "gb18030", range(0xB0, 0xD8), 11.0)),
    "cp932": (2, _japanese),
    "cp949": (3, _korean),
    "cp950": (3, partial(_by_first_byte, "cp950", range(0xA4, 0xC7), 11.5)),
}


def guess(data: bytes) -> str:
    """The likeliest encoding. `utf-8` is to be read with `STRAY_BYTES` for its errors."""
    words = b" ".join(match[0] for match in islice(_WORD.finditer(data), _WORDS))
    bits = {
        page: prior + _bits(words.decode(page, "replace"), letter) for page, (prior, letter) in _PAGES.items()
    }
    bits["utf-8"] = 1 + sum(map(_unicode_bits, words.decode("utf-8", "surrogateescape")))
    return next(page for page in sorted(bits, key=bits.__getitem__) if page == "utf-8" or _fits(data, page))


def _bits(text: str, letter: Callable[[str], float]) -> float:
    total = 0.0
    for before, character in zip(f" {text}", text, strict=False):
        total += _ASCII if character.isascii() else _SIGN if character in _SIGNS else letter(character)
        if before.isalpha() and character.isalpha() and not (before + character).isascii():
            total += _CLASH * (_is_latin(before) != _is_latin(character))
            total += _CLASH * (before.islower() and character.isupper())
            total += _CLASH / 2 * all(_is_latin(c) and not c.isascii() for c in (before, character))
    return total


def _is_latin(letter: str) -> bool:
    return letter < "\u0250"


def _unicode_bits(character: str) -> float:
    """Other encodings seldom make valid UTF-8 by chance, and then mostly from its odd corners."""
    if character.isascii():
        return _ASCII
    usual = re.match("[\xa0-\u017f\u0391-\u045f\u05d0-\u06ff\u2000-\ud7ff\uff00-\U0001faff]", character)
    return 0.0 if usual else _RARE


def _fits(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True
