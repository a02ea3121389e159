"""A Pyomo model as the text of an LP or MPS file, under names that every solver reads."""

import re
import tempfile
import unicodedata
from pathlib import Path
from typing import Any, Literal

from solvers.milp.highs import using_pyomo

# isort: split
import pyomo.environ  # noqa: F401 (it registers the writers)

FileFormat = Literal["lp", "mps"]
# Two of them fit beside the rest of a name within 100 characters, the most that CBC reads.
_LONGEST_WORD = 30
_PLAIN_LETTERS = str.maketrans({"đ": "d", "Đ": "D", "ß": "ss", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "ı": "i"})


def model_text(model: Any, file_format: FileFormat) -> str:
    options: dict[str, object] = {"labeler": _Names()}
    if file_format == "mps":
        options["skip_objective_sense"] = True  # GLPK refuses that section, and minimising is the format's default
    with tempfile.TemporaryDirectory() as folder, using_pyomo(lambda: None):
        path = Path(folder, f"model.{file_format}")
        model.write(str(path), io_options=options)
        return path.read_text(encoding="ascii")


class _Names:
    """Such as job(bus_101,brake_pads,3). Each of the user's names gets one word, and no two get the same."""

    def __init__(self) -> None:
        self._words: dict[str, str] = {}
        self._taken: set[str] = set()

    def __call__(self, component: Any) -> str:
        name, index = component.parent_component().local_name, component.index()
        if index is None:
            return name
        keys = index if isinstance(index, tuple) else (index,)
        return f"{name}({','.join(self._word(key) if isinstance(key, str) else str(key) for key in keys)})"

    def _word(self, name: str) -> str:
        if name not in self._words:
            word = stem = _in_ascii(name)[:_LONGEST_WORD]
            count = 1
            while word in self._taken:
                count += 1
                word = f"{stem[: _LONGEST_WORD - 7]}.{count}"
            self._words[name] = word
            self._taken.add(word)
        return self._words[name]


def _in_ascii(name: str) -> str:
    """Without accents. A letter of another script becomes its code, as in u8f74."""
    letters = (
        char
        for char in unicodedata.normalize("NFKD", name.translate(_PLAIN_LETTERS))
        if not unicodedata.combining(char)
    )
    spelt = "".join(f"u{ord(char):x}" if char.isalnum() and not char.isascii() else char for char in letters)
    return re.sub("[^A-Za-z0-9]", "_", spelt)
