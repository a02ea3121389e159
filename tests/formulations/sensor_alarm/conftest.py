import pytest


@pytest.fixture(autouse=True)
def few_trees(monkeypatch):
    monkeypatch.setattr("formulations.sensor_alarm.forest.TREES", 12)
