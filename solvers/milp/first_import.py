"""Imports Pyomo, and undoes what that does to a host program.

Pyomo makes a process lock, which settles the start method of `multiprocessing` for good. Under pytest it also switches
Matplotlib's backend, at once or whenever Matplotlib is imported.
"""

import contextlib
import multiprocessing
import sys


def _import_pyomo() -> None:
    start_method = multiprocessing.get_start_method(allow_none=True)
    matplotlib = sys.modules.get("matplotlib")
    settings = getattr(matplotlib, "rcParams", None)
    # Plain indexing would choose a backend. Matplotlib documents `_get` and `_set` as public and stable.
    backend = None if settings is None else settings._get("backend")

    import pyomo.common.dependencies  # noqa: F401

    with contextlib.suppress(ImportError):  # older releases have no such switch
        from pyomo.common.flags import in_testing_environment

        in_testing_environment(False)
    if start_method is None:
        multiprocessing.set_start_method(None, force=True)
    if matplotlib is not None and settings is not None and settings._get("backend") != backend:
        if isinstance(backend, str):
            matplotlib.use(backend, force=False)
        else:
            settings._set("backend", backend)


if "pyomo" not in sys.modules:
    _import_pyomo()
