"""A digest of a user's own solver or problem that changes when its code or data do.

A pickle will not serve: it holds an importable function by name alone, and differs from one process to the next. Where
this digest errs, it errs towards running again.
"""

import ast
import copyreg
import dis
import functools
import hashlib
import importlib.util
import secrets
import sys
import types
from collections.abc import Iterable, Iterator
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

import numpy as np

from formulations.formulation import Formulation

_OURS = ("optim", "solvers", "formulations")
_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...), type(NotImplemented))
_DESCRIPTORS = (types.GetSetDescriptorType, types.MemberDescriptorType)
_GLOBAL_GENERATOR = getattr(np.random.random, "__self__", None)
# What Python, dataclasses and pydantic write into a class by themselves, from what the class already shows.
# A dataclass's `__doc__` is among them: it spells out the defaults, with their addresses in memory.
_DERIVED = ("_abc_", "__pydantic_", "__dataclass_", "__signature", "__slotnames", "__firstline", "__annotat", "__doc__")


def code_fingerprint(value: object) -> str:
    """Empty for our own kinds and solvers, whose code the version number covers."""
    if _top(type(value).__module__) in _OURS and not isinstance(value, Formulation):
        return ""
    digest = _Digest()
    try:
        digest.add((value.space(), value._objective) if type(value) is Formulation else value)
    except Exception:  # what cannot be told apart from a changed version of itself is never reused
        return secrets.token_hex(32)
    return digest.hash.hexdigest()


class _Digest:
    def __init__(self) -> None:
        self.hash = hashlib.sha256()
        self._seen: dict[int, tuple[int, object]] = {}  # holds each object, so that its id is not used again
        self._modules: set[str] = set()

    def add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            self._write(kind.__name__, value if kind is bytes else repr(value))
        elif kind is tuple:
            self._add_all("tuple", value)
        elif id(value) in self._seen:
            self._write("again", str(self._seen[id(value)][0]))
        else:
            self._seen[id(value)] = (len(self._seen), value)
            self._add_all(kind.__name__, self._parts(value))

    def _write(self, tag: str, content: str | bytes) -> None:
        self.hash.update(f"{tag} {len(content)} ".encode())
        self.hash.update(content.encode(errors="backslashreplace") if isinstance(content, str) else content)

    def _add_all(self, tag: str, parts: Iterable[object]) -> None:
        self._write("open", tag)
        for part in parts:
            self.add(part)
        self._write("close", tag)

    def _parts(self, value: Any) -> Iterable[object]:
        if type(value) is list:
            return value
        if type(value) in (dict, types.MappingProxyType):
            return value.items()
        if type(value) in (set, frozenset):
            return sorted(value, key=repr)
        if isinstance(value, types.ModuleType):
            return self._module(value.__name__)
        if isinstance(value, types.CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_exceptiontable]
        if isinstance(value, types.FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        return self._object(value)

    def _object(self, value: object) -> Iterable[object]:
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, functools.cached_property):
            return [value.func]
        if isinstance(value, types.MethodType):
            return [value.__func__, value.__self__]
        # Each SciPy distribution refers to NumPy's global generator, whose state is neither code nor data.
        if isinstance(value, _DESCRIPTORS) or value is _GLOBAL_GENERATOR:
            return []
        if hasattr(value, "__wrapped__"):  # static and class methods, caches, compiled functions
            return [value.__wrapped__]
        reduce = copyreg.dispatch_table.get(type(value))
        recipe = reduce(value) if reduce else value.__reduce_ex__(4)
        if isinstance(recipe, str):
            return [recipe]
        return [type(value), *(list(part) if isinstance(part, Iterator) else part for part in recipe)]

    def _function(self, function: types.FunctionType) -> Iterator[object]:
        # Not `__module__`, which a decorator copies from the function that it wraps.
        home = function.__globals__.get("__name__") or "__main__"
        yield from (function.__qualname__, *self._module(home), function.__defaults__, function.__kwdefaults__)
        yield tuple(cell.cell_contents for cell in function.__closure__ or ())
        if _is_library(home):
            return
        yield from (function.__code__, vars(function))
        steps = list(_instructions(function.__code__))
        imported = ""
        for step in steps:
            if step.opname == "IMPORT_NAME":
                yield from self._module(imported := step.argval)
            elif step.opname == "IMPORT_FROM":
                yield from self._module(f"{imported}.{step.argval}")
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__:
                yield (used := function.__globals__[step.argval])
                if isinstance(used, types.ModuleType) and not _is_library(used.__name__):
                    names = sorted({other.argval for other in steps if other.opname in ("LOAD_ATTR", "LOAD_METHOD")})
                    yield tuple(vars(used).get(name) for name in names)

    def _class(self, kind: type) -> Iterator[object]:
        yield from (kind.__qualname__, *self._module(kind.__module__))
        if not _is_library(kind.__module__):
            yield kind.__bases__
            yield from (item for item in sorted(vars(kind).items()) if not item[0].startswith(_DERIVED))

    def _module(self, name: str) -> Iterator[object]:
        """Workers import a module from its file, so the file counts, as do its packages and whatever they import."""
        top = _top(name)
        if name in self._modules or top in ("", "__main__", *_OURS) or top in sys.stdlib_module_names:
            return
        self._modules.add(name)
        yield from self._module(name.rpartition(".")[0])
        for path in _files(name):
            if _is_library(top):  # installing it again rewrites the file
                yield (name, path.stat().st_mtime_ns)
                continue
            yield (source := path.read_bytes())
            package = name if path.stem == "__init__" else name.rpartition(".")[0]
            for imported in _imports(source, package) if path.suffix == ".py" else ():
                yield from self._module(imported)


def _files(module: str) -> list[Path]:
    """A module's file, if it has one, found without importing anything."""
    top, *inner = module.split(".")
    spec = _spec(top)
    for part in inner:
        folders = list(spec.submodule_search_locations or ()) if spec else []
        spec = PathFinder.find_spec(part, folders)
    return [Path(spec.origin)] if spec and spec.has_location and spec.origin else []


def _top(module: str) -> str:
    return module.partition(".")[0]


def _spec(top: str) -> ModuleSpec | None:
    try:
        return importlib.util.find_spec(top)
    except (ValueError, ImportError):
        return None


def _is_library(module: str) -> bool:
    top = _top(module)
    if top in _OURS or top in sys.stdlib_module_names:
        return True
    spec = None if top == "__main__" else _spec(top)
    places = [] if spec is None else [spec.origin or "", *(spec.submodule_search_locations or ())]
    return any(folder in Path(place).parts for place in places for folder in ("site-packages", "dist-packages"))


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


@functools.lru_cache(maxsize=1000)
def _imports(source: bytes, package: str) -> tuple[str, ...]:
    """Every name that the source imports and that may be a module."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            home = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{home}.{alias.name}" for alias in node.names]
    return tuple(names)
