"""Writes reference.md from the signatures and docstrings of the public names: `python -m docs.make_reference`."""

import ast
import dataclasses
import inspect
import re
import sys
import textwrap
import typing
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pydantic

import optim
from optim.kinds import KINDS, problem_class

PAGE = Path(__file__).with_name("reference.md")
INTRODUCTION = """# Reference

Every name that `optim` exports. [The library](library.md) shows them in use. This page is made from the docstrings by
`python -m docs.make_reference`, so change those and not the page. An attribute whose class has no section here is
kept for optim's own reports, and may change."""
# The other members of these classes are for optim's own use. A kind adds only its keys to Problem.
MEMBERS = {
    "Problem": ("replace", "to_dict", "space", "sha256"),
    "InputError": (),
    "Reference": (),
    "Lifetime": (
        "sf",
        "cdf",
        "pdf",
        "hazard",
        "cumulative_hazard",
        "ppf",
        "isf",
        "mean_life",
        "restricted_mean",
        "sample",
    ),
}
WIDTH = 110


def reference() -> str:
    public = {name: getattr(optim, name) for name in sorted(optim.__all__) if name != "__version__"}
    classes = {name: value for name, value in public.items() if isinstance(value, type)}
    problems = {name: value for name, value in classes.items() if issubclass(value, optim.Problem)}
    aliases: dict[str, str] = {}
    parts = [INTRODUCTION]
    for heading, names in (
        ("Functions", [name for name in public if name not in classes]),
        ("Problems", list(problems)),
        ("Other classes", [name for name in classes if name not in problems]),
    ):
        parts.append(f"## {heading}")
        for name in names:
            code = "\n".join(_class_lines(public[name])) if name in classes else _function(public[name])
            aliases |= _aliases(code, public[name].__module__)
            parts += [f"### `{name}`", _description(public[name]), f"```py\n{code}\n```"]
    rows = ["| `{}` | {} |".format(name, meaning.replace("|", "\\|")) for name, meaning in aliases.items()]
    parts += ["## Shorthands", "The signatures use these names, which `optim` does not export."]
    return "\n\n".join([*filter(None, parts), "\n".join(["| name | stands for |", "|---|---|", *sorted(rows)])]) + "\n"


def _source(value: typing.Any) -> typing.Any:
    """The definition as it is written, which reads the same in every version of Python."""
    return ast.parse(inspect.getsource(value)).body[0]


def _description(value: typing.Any) -> str:
    """The docstring, with links for the pages that it names."""
    text = ast.get_docstring(_source(value)) or ""
    for kind in KINDS:
        if problem_class(kind) is value:
            text += f"\ndocs/kinds/{kind}.md explains each key."
    return re.sub(r"docs/([\w/-]+\.md)", r"[\1](\1)", text)


def _function(function: typing.Any) -> str:
    """With the values of any constants that stand as defaults."""
    constants = vars(sys.modules[function.__module__])
    return re.sub(r"(?<== )[A-Z_]+\b(?![a-z])", lambda name: repr(constants[name[0]]), _signature(_source(function)))


def _annotation(node: ast.expr) -> str:
    return ast.unparse(node).strip("'")


def _signature(function: ast.FunctionDef) -> str:
    arguments = function.args
    arguments.args = [argument for argument in arguments.args if argument.arg not in ("self", "cls")]
    arguments.posonlyargs = []
    returns = f" -> {_annotation(function.returns)}" if function.returns and function.name != "__init__" else ""
    # At the commas between arguments, and not those inside a type's brackets.
    listed = re.split(r", (?=\w+: |\*)", re.sub(r"(?<=\S)=", " = ", ast.unparse(arguments)))
    line = f"def {function.name}({', '.join(listed)}){returns}"
    if len(line) <= WIDTH:
        return line
    return "\n".join([f"def {function.name}(", *(f"    {argument}," for argument in listed), f"){returns}"])


def _class_lines(value: type) -> Iterator[str]:
    name, is_model = value.__name__, issubclass(value, pydantic.BaseModel)
    is_kind = issubclass(value, optim.Problem) and value is not optim.Problem
    yield f"class {name}{'(Problem)' if is_kind else '(ValueError)' if issubclass(value, ValueError) else ''}:"
    if is_model and name != "Formulation":
        keys = [key for key in value.model_fields if not is_kind or key not in optim.Problem.model_fields]
        yield from _comment(f"Keys: {', '.join(keys)}" if keys else "")
    wanted = MEMBERS.get(name, () if is_kind else None)
    lineage = [base for base in reversed(value.__mro__) if dataclasses.is_dataclass(base)] or [value]
    members = [member for base in lineage for member in _source(base).body]
    for member in {
        ast.unparse(member.target) if isinstance(member, ast.AnnAssign) else getattr(member, "name", ""): member
        for member in members
    }.values():
        if isinstance(member, ast.AnnAssign) and not is_model and not ast.unparse(member.target).startswith("_"):
            yield f"    {ast.unparse(member.target)}: {ast.unparse(member.annotation)}"
        elif isinstance(member, ast.FunctionDef):
            if member.name == "__init__" and name != "Run":  # a solver is handed its Run
                yield textwrap.indent(_signature(member), "    ")
            elif not member.name.startswith("_") and (wanted is None or member.name in wanted):
                yield from _method_lines(member)


def _method_lines(method: ast.FunctionDef) -> Iterator[str]:
    decorators = " ".join(map(ast.unparse, method.decorator_list))
    if "validator" in decorators:
        return
    yield from _comment(ast.get_docstring(method) or "")
    if "property" in decorators and method.returns:
        yield f"    {method.name}: {ast.unparse(method.returns)}"
    else:
        yield textwrap.indent(("@classmethod\n" if "classmethod" in decorators else "") + _signature(method), "    ")


def _comment(text: str) -> list[str]:
    lines = textwrap.wrap(" ".join(text.split()), WIDTH, initial_indent="    # ", subsequent_indent="    # ")
    return ["", *lines] if lines and not text.startswith("Keys") else lines


def _aliases(code: str, module: str) -> dict[str, str]:
    """The type aliases that the code uses, spelt out."""
    known, found = vars(sys.modules[module]), {}
    for name in re.findall(r"\b[A-Z]\w+", re.sub("#.*", "", code)):
        origin = typing.get_origin(known.get(name))
        if name == "ArrayLike":
            found[name] = "a number, a list of numbers or a NumPy array"
        elif name == "NDArray" or origin is np.ndarray:
            found[name] = "a NumPy array"
        elif origin and typing.get_args(known[name]):
            found[name] = "`" + re.sub(r"\b(?:[a-z_]\w*\.)+", "", str(known[name])) + "`"
    return found


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
