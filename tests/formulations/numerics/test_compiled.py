import importlib.util
import os
import sys

import pytest

SOURCE = """
from formulations.numerics.compiled import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def odd(x):
    return double(x) + 1
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Imports the same kernels anew, as the next process would."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernels.py").write_text(SOURCE)

    def imported():
        spec = importlib.util.spec_from_file_location("kernels", tmp_path / "kernels.py")
        monkeypatch.setitem(sys.modules, "kernels", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.odd

    return imported


def disk_full(*arguments):
    raise OSError(28, "No space left on device")


@pytest.mark.parametrize(("files", "content"), [("*.nbi", b""), ("*.nbc", b""), ("*.nb?", b"\x80\x05nonsense")])
def test_a_damaged_cache_is_replaced(fresh, tmp_path, files, content):
    assert fresh()(1) == 3
    for path in tmp_path.rglob(files):
        path.write_bytes(content)
    assert fresh()(2) == 5
    healed = fresh()
    assert (healed(3), sum(healed.stats.cache_hits.values())) == (7, 1)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_cache_that_cannot_be_saved_is_done_without(fresh, tmp_path, monkeypatch, damaged):
    if damaged:
        fresh()(1)
        for path in tmp_path.rglob("*.nbi"):
            path.write_bytes(b"")
    odd = fresh()
    monkeypatch.setattr(os, "replace", disk_full)
    assert (odd(2), odd(0.5)) == (5, 2.0)
