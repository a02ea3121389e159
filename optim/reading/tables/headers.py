"""Column headers, reduced to the key that they name and the unit that they give."""

import functools
import re
import unicodedata

NAME_HEADERS = ("Component", "Item", "Part", "Component name", "Item name", "Part name")

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT = re.compile(
    r"[$€£¥₫₽₹₩%]|eur|usd|gbp|chf|vnd|cny|rmb|jpy|rub|inr|cad|aud|sek|nok|dkk|pln|czk|brl|đ|kr|zł|元|руб"
    r"|s|sec|min|h|hrs?|hours?|d|days?|weeks?|months?|y|yrs?|years?|cycles?|mm|μm|cm|km|mi|miles?"
    r"|kg|bar|kpa|mpa|psi|°c|°f|rpm|hz|kw|kwh|pcs",
    re.IGNORECASE,
)


@functools.lru_cache(maxsize=2**12)
def header_key(header: str) -> str:
    """`Preventive cost (EUR)`, `preventiveCost` and `PREVENTIVE_COST` are all `preventive_cost`."""
    text = unicodedata.normalize("NFKC", header[:300])
    words = _split_unit(text)[0]
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", words).casefold()
    # Marks count as letters, since many scripts write vowels with them.
    letters = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in words)
    return "_".join(letters.split()) or text.strip()


def header_unit(header: str) -> str:
    return _split_unit(header[:300].replace("（", "(").replace("）", ")"))[1]


def is_unit(text: str) -> bool:
    """Whether a text is a unit that is often written beside a number. Multipliers, as in 5k or 2M, are not."""
    return bool(_UNIT.fullmatch(text.replace("µ", "μ").rstrip(".")))


def is_unit_cell(text: str) -> bool:
    return is_unit(text) or not text.strip("-=:–") or bool(_BRACKETED.fullmatch(text))


def _split_unit(header: str) -> tuple[str, str]:
    bare = _BRACKETED.sub(" ", header)
    if bare != header and bare.strip():
        return bare, _BRACKETED.findall(header)[-1].strip()
    words, comma, unit = header.rpartition(",")
    return (words, unit.strip()) if comma and is_unit(unit.strip()) else (header, "")
