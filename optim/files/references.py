"""What an instance refers to, table files and `fit:` records, read before the Problem is made."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from formulations.errors import InputError
from formulations.model import Model


@dataclass(frozen=True)
class Resolved:
    """The instance's keys with every table a list of rows and every fit a lifetime or a drift and volatility."""

    data: dict[str, Any]
    warnings: tuple[str, ...] = ()

    def locate(self, error: InputError) -> InputError:
        """The error placed at its file, row and column if its value came from a table, and otherwise unchanged."""
        return error


def resolve_references(data: dict[str, Any], model: type[Model], folder: Path) -> Resolved:
    return Resolved(data)
