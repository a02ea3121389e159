"""The example instances: `NAME.yaml`, with its tables in files named `NAME-*.csv`."""

import re
from pathlib import Path

from formulations.core.errors import InputError, quote, suggest
from optim.writing.atomic import write_atomically


def examples_folder() -> Path:
    """The checkout's own folder where there is one; a wheel carries a copy inside the package."""
    package = Path(__file__).parents[1]
    return package / "instances" if (package / "instances").is_dir() else package.parent / "instances"


def example_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(examples_folder().glob("*.yaml"), key=lambda path: path.stem)}


def copy_example(name: str, folder: Path) -> list[Path]:
    """Copy an example and the tables that it names, without overwriting anything that differs."""
    known = example_paths()
    if name not in known:
        raise InputError(f"unknown example {quote(name)}; {suggest(name, known)}")
    named = dict.fromkeys(re.findall(r"[\w-]+\.csv", known[name].read_text(encoding="utf-8")))
    sources = [known[name], *(path for table in named if (path := known[name].with_name(table)).is_file())]
    copies = {folder / source.name: source.read_bytes() for source in sources}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        changed = [target for target, content in copies.items() if target.exists() and target.read_bytes() != content]
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", place=str(folder)) from None
    if changed:
        raise InputError("already exists and differs from the example; choose another folder", place=str(changed[0]))
    for target, content in copies.items():
        write_atomically(target, content)
    return list(copies)
