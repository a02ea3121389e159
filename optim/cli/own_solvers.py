"""A solver in a Python file that the user names. Only the command line runs such a file, never an instance."""

import importlib.util
import inspect
import re
import sys
import traceback
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType

from formulations.core.errors import InputError, listed, quote, suggest
from optim.reading.documents.arguments import solver_with_options
from solvers.plugins import described, solver_from
from solvers.protocol import Solver

_FILE = re.compile(r"(?P<path>.+?\.py)(?::(?P<member>\w+))?(?P<options>:.*)?", re.IGNORECASE | re.DOTALL)


def named_solver(text: str, options: Mapping[str, object] | None = None) -> str | Solver:
    """The solver of `FILE.py[:NAME][:KEY=VALUE,...]`. Any other text is a solver's name, and is given back."""
    if not (match := _FILE.fullmatch(text)):
        return text
    path = Path(match["path"])
    module = _run_file(path)
    member = match["member"] or _only_solver(module, path)
    if not hasattr(module, member):
        raise InputError(f"defines no {quote(member)}; {suggest(member, _solvers_in(module))}", place=str(path))
    given = solver_with_options(member + (match["options"] or ""))[1] | dict(options or {})
    return solver_from(getattr(module, member), given, f"{path}:{member}")


def solver_and_options(
    text: str | None, options: Mapping[str, object]
) -> tuple[str | Solver | None, Mapping[str, object]]:
    """As `solve` takes them: a solver from a file carries its options itself."""
    solver = None if text is None else named_solver(text, options)
    return solver, options if solver is None or isinstance(solver, str) else {}


def _run_file(path: Path) -> ModuleType:
    import cloudpickle

    if not path.is_file():
        raise InputError("there is no such file", place=str(path))
    # Under its own name, a file such as random.py would stand in for a library.
    spec = importlib.util.spec_from_file_location("own_solver_" + re.sub(r"\W", "_", path.stem), path.absolute())
    if spec is None or spec.loader is None:
        raise InputError("cannot be imported; its name must end in .py", place=str(path))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if (folder := str(path.absolute().parent)) not in sys.path:
        sys.path.append(folder)  # for the modules beside it
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == spec.origin]
        raise InputError(described(error), place=f"{path}, line {lines[-1]}" if lines else str(path)) from None
    cloudpickle.register_pickle_by_value(module)  # workers cannot import it
    return module


def _solvers_in(module: ModuleType) -> list[str]:
    return [
        name
        for name, value in vars(module).items()
        if inspect.isclass(value) and value.__module__ == module.__name__ and not name.startswith("_")
        if hasattr(value, "solve") and hasattr(value, "why_not")
    ]


def _only_solver(module: ModuleType, path: Path) -> str:
    names = _solvers_in(module)
    if not names:
        raise InputError("defines no class with `why_not(problem)` and `solve(run)`", place=str(path))
    if len(names) > 1:
        raise InputError(f"defines {listed(names)}; choose one, as in {path}:{names[0]}", place=str(path))
    return names[0]
