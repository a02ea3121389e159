"""The validated, immutable record that instances, decisions and solver options are made of."""

from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from formulations.core.errors import InputError, Missing, quote, suggest
from formulations.core.readers import READERS

if TYPE_CHECKING:

    class _AnyKeys(type):
        """Hides pydantic's metaclass, by which type checkers would demand parsed types in place of a file's values."""
else:
    _AnyKeys = type(BaseModel)

_EXPECTED = {
    "float_type": "a number",
    "float_parsing": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": "text",
    "tuple_type": "a list",
    "list_type": "a list",
    "dict_type": "a mapping of keys to values",
    "model_type": "a mapping of keys to values",
    "greater_than": "greater than {gt:g}",
    "greater_than_equal": "{ge:g} or more",
    "less_than": "less than {lt:g}",
    "less_than_equal": "{le:g} or less",
    "literal_error": "{expected}",
}


class Model(BaseModel, metaclass=_AnyKeys):  # type: ignore[metaclass]
    """Validated when made, and raises InputError. A validator may raise InputError with a path relative to itself."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise _explain(error, type(self)).naming_rows(keys) from None

    def __getstate__(self) -> dict[str, object]:
        return super().__getstate__() | {"readers": READERS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        READERS.update(state.get("readers", {}) | READERS)
        super().__setstate__(state)


def _explain(error: ValidationError, model: type[Model]) -> InputError:
    # A misspelt key also shows up as a missing one, and the misspelling is the cause.
    first = min(error.errors(include_url=False), key=lambda found: found["type"] != "extra_forbidden")
    path = tuple(key for key in first["loc"] if key != "[key]")
    inner = first.get("ctx", {}).get("error")
    if isinstance(inner, InputError):
        return inner.under(*path)
    if first["type"] == "extra_forbidden":
        known = [field.alias or name for name, field in model.model_fields.items()]
        return InputError(f"unknown key; {suggest(str(path[-1]), known)}", path)
    return InputError(str(inner) if inner else _cause(first), path)


def _cause(found: ErrorDetails) -> str | Missing:
    kind, context = found["type"], found.get("ctx", {})
    if kind == "missing":
        return Missing()
    if kind == "too_short":
        return "is empty" if not context["actual_length"] else f"needs at least {context['min_length']} entries"
    if kind == "too_long":
        return f"has more than the limit of {context['max_length']:,} entries"
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind].format(**context)}, not {quote(found['input'])}"
    return found["msg"][0].lower() + found["msg"][1:]
