"""The options of every command that reads a table. They settle what the file leaves open."""

from typing import Annotated

import typer

_PANEL = "Reading tables"

Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.", rich_help_panel=_PANEL)]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The file's encoding, such as cp1252.", rich_help_panel=_PANEL)
]
Decimal = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, as in 1,200.", rich_help_panel=_PANEL)
]
Dates = Annotated[
    str | None, typer.Option(metavar="dmy|mdy|ymd", help="The order in dates like 03/04/2024.", rich_help_panel=_PANEL)
]
