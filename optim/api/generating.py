"""Invented instances from a kind's generator, and their text."""

import json
from typing import Any

from formulations.core.errors import InputError, quote, suggest
from formulations.numerics.streams import random_stream
from optim.api.solving import checked_seed
from optim.kinds import KINDS, kind_named, kinds_that


def generate(kind: str, size: int | None = None, seed: int = 0, scatter: float | None = None) -> dict[str, Any]:
    """The keys of an instance, which are the same for the same kind, size, seed and scatter."""
    if kind not in KINDS or (family := kind_named(kind).generator) is None:
        known = kinds_that(lambda each: each.generator)
        raise InputError(f"there is no generator for {quote(kind)}; {suggest(kind, known)}")
    size = family.default_size if size is None else size
    if not 1 <= size <= family.largest_size:
        raise InputError(f"must be from 1 to {family.largest_size:,} {family.counts}, not {size}", ("size",))
    name, command = f"{kind}-{size}-{checked_seed(seed)}", f"optim generate {kind} --size {size} --seed {seed}"
    rng = random_stream(seed, "generate", kind, size)
    if scatter is None:
        keys = family.invent(size, rng)
    elif family.with_scatter is None:
        known = kinds_that(lambda each: each.generator and each.generator.with_scatter)
        raise InputError(f"applies only to {', '.join(known)}", ("scatter",))
    elif not 0 <= scatter <= 1:
        raise InputError(f"must be a share from 0 to 1, such as 0.05 for 5%, not {scatter:g}", ("scatter",))
    else:
        name, command = f"{name}-scatter-{scatter:g}", f"{command} --scatter {scatter}"
        keys = family.with_scatter(size, scatter, rng)
    return {"kind": kind, "name": name, "description": f"Invented data, from {command}", **keys}


def as_yaml(instance: dict[str, Any]) -> str:
    """One line a row, in JSON's notation, which is YAML too and is written many times faster than by a YAML library."""
    lines = []
    for key, value in instance.items():
        if isinstance(value, list):
            lines += [f"{key}:", *(f"  - {json.dumps(row)}" for row in value)]
        elif isinstance(value, dict):
            lines += [f"{key}:", *(f"  {name}: {json.dumps(item)}" for name, item in value.items())]
        else:
            lines.append(f"{key}: {value}")
    return "\n".join(lines)
