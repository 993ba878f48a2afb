"""What a name may look like, how it is written and how names are sorted."""

import re
from functools import lru_cache

RESERVED = frozenset({"and", "or", "xor", "not", "per", "true", "false"})
_JOINERS = str.maketrans("", "", "\u200c\u200d")
_DIGITS = re.compile(r"([0-9]{1,18})")


def is_plain(name: str) -> bool:
    """Whether a name needs no backticks: an identifier, perhaps with inner hyphens."""
    first, *others = name.translate(_JOINERS).split("-")
    return (
        first.isidentifier()
        and all(part and f"_{part}".isidentifier() for part in others)
        and name[0] == first[0]
        and name.lower() not in RESERVED
    )


def written(name: str) -> str:
    """A name as the language writes it."""
    return name if is_plain(name) else "`" + name.replace("`", "``") + "`"


@lru_cache(maxsize=1 << 18)
def natural(name: str) -> tuple[str, str]:
    """A sort key that puts `pump2` before `pump10`."""
    return _DIGITS.sub(lambda match: match[0].zfill(18), name.casefold()), name
