"""When to inspect, service and replace, at least cost, with a proof or an error bar.

The public names are listed in __init__.pyi, and imported on first use, so that `import optim` costs nothing.
"""

import ast
import pkgutil

from optim.embedding.shadowing import require_own_packages
from optim.embedding.warning_filters import restores_warning_filters

require_own_packages()

from formulations.core.first_use import imported as _imported  # noqa: E402
from formulations.core.readers import READERS  # noqa: E402
from solvers.version import VERSION as __version__  # noqa: E402

READERS.update(
    tables="optim.reading.tables.seam",
    sensors="optim.reading.sensors.seam",
    worksheets="optim.reading.worksheets.components",
)

_HOMES = {
    imported.name: statement.module
    for statement in ast.parse(pkgutil.get_data(__name__, "__init__.pyi")).body
    if isinstance(statement, ast.ImportFrom)
    for imported in statement.names
}
__all__ = ["__version__", *_HOMES]


@restores_warning_filters
def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'optim' has no attribute {name!r}")
    value = globals()[name] = _imported(f"{_HOMES[name]}:{name}")
    return value


def __dir__() -> list[str]:
    return list(__all__)
