import pytest

import optim

_KINDS = {
    "parts": {"kind": "repair-cycle"},
    "levels": {"kind": "service-interval", "horizon": 80000, "repair_time": 5},
    "components": {"kind": "opportunistic", "costs": {"inspection": 1, "setup": 1, "downtime": 1, "failed": 1}},
}


@pytest.fixture
def load(tmp_path):
    """An instance whose table is this text, with ` // ` between its rows."""

    def load(text, key="parts", time="", cost="", **settings):
        (path := tmp_path / "t.csv").write_text(text.replace(" // ", "\n"), "utf-8")
        return optim.load(_KINDS[key] | {key: {"file": path, **settings}, "units": {"time": time, "cost": cost}})

    return load
