"""Bytes from a user's file, and the text that they spell."""

from pathlib import Path

from formulations.errors import InputError


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", place=str(path)) from None
    if len(content) > most:
        raise InputError(f"is larger than the limit of {most / 2**20:g} MB", place=str(path))
    return content


def decode(content: bytes) -> tuple[str, list[str]]:
    """The text with \\n line ends, and warnings about any guess at its encoding."""
    return content.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n"), []
