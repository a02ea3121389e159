"""Writing an instance as YAML that is easy to edit, with a line for each row of its tables."""

import json
import re
from collections.abc import Mapping

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_-]*(?: [A-Za-z0-9_-]+)*")
_NOT_TEXT = {"true", "false", "null", "yes", "no", "on", "off", "y", "n", "nan", "inf", "infinity"}
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def yaml_text(keys: Mapping[str, object]) -> str:
    lines = []
    for key, value in keys.items():
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            lines += [f"{key}:", *(f"  - {_in_line(row)}" for row in value)]
        else:
            lines.append(f"{key}: {_in_line(value)}")
    return "\n".join(lines) + "\n"


def _in_line(value: object) -> str:
    """JSON is YAML too; this only leaves off the quotes that are surely not needed."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_in_line(key)}: {_in_line(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_in_line, value)) + "]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in _NOT_TEXT:
        return value
    text = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if isinstance(value, float):
        return text.removesuffix(".0")
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
