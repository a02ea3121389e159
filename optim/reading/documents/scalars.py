"""Numbers in documents. They remember their spelling, so that a part named 007 or 1.10 keeps its name."""

import re

_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)", re.IGNORECASE)


class SpeltInteger(int):
    spelling: str


class SpeltFloat(float):
    spelling: str


def number_or_text(text: str) -> int | float | str:
    number: SpeltInteger | SpeltFloat
    if _INTEGER.fullmatch(text):
        number = SpeltInteger(text)
    elif _FLOAT.fullmatch(text):
        number = SpeltFloat(text)
    elif _NOT_FINITE.fullmatch(text):
        number = SpeltFloat(text.replace(".", ""))
    else:
        return text
    number.spelling = text
    return number
