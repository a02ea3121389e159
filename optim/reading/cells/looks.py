"""What a workbook shows by its formats, and its values do not say."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from optim.reading.vocabulary.units import is_unit, unit_in

_WITH_UNIT = re.compile(r"""(?:General|[#?0,.]*[#?0])((?:"[^"]*"|\\.|_.| |[^\x00-\x7f])+)""", re.IGNORECASE)


class Style(NamedTuple):
    struck: bool = False
    unit: str = ""

    @classmethod
    def of(cls, struck: bool, number_format: str) -> Self:
        """A format such as `#,##0 "km"` shows a unit of age after the number as it is stored."""
        shown = _WITH_UNIT.fullmatch(number_format.partition(";")[0][:100])
        unit = re.sub(r'_.|["\\]', "", shown[1]).strip() if shown else ""
        return cls(struck, unit if is_unit(unit) and unit_in(unit) else "")


@dataclass
class Looks:
    """Rows and columns count from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: list[int] = field(default_factory=list)  # those with a cell that is struck through
    units: dict[int, dict[str, list[int]]] = field(default_factory=dict)  # by column, the rows that show each unit

    def add(self, row: int, column: int, style: Style) -> None:
        if style.struck:
            self.struck_rows.append(row)
        if style.unit:
            self.units.setdefault(column, {}).setdefault(style.unit, []).append(row)
