"""Our packages `solvers` and `formulations` have common names, which a host program's own modules can hide."""

import importlib.util
import sys
from pathlib import Path


def require_own_packages() -> None:
    home = Path(__file__).resolve().parents[2]
    for name in ("formulations", "solvers"):
        if name in sys.modules:
            found = getattr(sys.modules[name], "__file__", None)
        else:
            found = getattr(importlib.util.find_spec(name), "origin", None)
        if found is None or Path(found).resolve().parent != home / name:
            raise ImportError(
                f"optim needs its own package `{name}`, but your program's module of that name "
                f"({found or 'a folder with no __init__.py'}) hides it. Rename that module, or move it into a package."
            )
