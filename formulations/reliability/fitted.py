"""Finding the fitted lifetimes of an instance of any kind."""

from collections.abc import Iterator, Mapping

from formulations.core.model import Model
from formulations.reliability.lifetimes import Lifetime


def fitted_lives(value: object) -> Iterator[Lifetime]:
    if isinstance(value, Lifetime) and value.is_fitted:
        yield value
    elif isinstance(value, Model | Mapping | tuple):
        if isinstance(value, Model):
            value = tuple(getattr(value, name) for name in type(value).model_fields)
        for item in value.values() if isinstance(value, Mapping) else value:
            if not isinstance(item, str | float | int | None):
                yield from fitted_lives(item)
