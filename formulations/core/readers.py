"""The one seam by which a kind's class takes a data frame. `optim` says who reads it, and they are loaded on demand."""

from typing import Any

from formulations.core.first_use import imported

# The module that does each job. A pickled model carries these, for a process that has not imported `optim`.
READERS: dict[str, str] = {}


def reader(job: str) -> Any:
    """The module for a job. Its caller states in a Protocol what it must provide."""
    if job not in READERS:
        raise RuntimeError(f"nothing is installed to read {job}; import optim first")
    return imported(f"{READERS[job]}:")
