import dataclasses

import pytest

from formulations.core.errors import InputError
from optim.reading.records.layouts import read_lives
from optim.reading.records.request import Request

PLAIN = Request(*[None] * 8)


def read(header, rows, **options):
    table = [dict(zip(header.split(), row, strict=True)) for row in rows]
    return read_lives(table, dataclasses.replace(PLAIN, **options))


def day(number):
    return f"2000-01-{number + 1:02}"


def test_each_part_has_its_own_kind_of_repair():
    events = [(0, "installed"), (5, "failure"), (5, "failure"), (12, "failure")]
    rows = [("A", part, day(at), event) for part in ("Seal", "motor") for at, event in events]
    found = read("asset part date event", rows, as_of=day(20), repairs={"MOTOR": "minimal"})
    histories = {history.part: history for history in found.log.histories()}
    assert (histories["Seal"].last_renewal, histories["motor"].last_renewal) == (12, 0)
    assert (histories["Seal"].failures.tolist(), histories["motor"].failures.tolist()) == ([0, 1, 1], [0, 2, 1])
    seal, motor = (found.lives.take(found.groups(1)[part]) for part in ("Seal", "motor"))
    assert (seal.entry.tolist(), seal.lower.tolist()) == ([0, 0, 0], [5, 7, 8])
    assert (motor.entry.tolist(), motor.lower.tolist()) == ([0, 5, 5, 12], [5, 5, 12, 20])


def test_rows_of_installation_and_removal_give_the_same_lives_as_a_log():
    rows = [("A", day(0), day(4), ""), ("A", day(9), "", day(12)), ("A", day(12), "", ""), ("B", day(1), day(8), "")]
    plain, found = (read("asset installed failed removed", rows, as_of=day(20), as_log=way) for way in (False, True))
    assert found.lives.lower.tolist() == plain.lives.lower.tolist() == [4, 3, 8, 7]
    assert found.lives.upper.tolist() == plain.lives.upper.tolist()
    assert [history.last_renewal for history in found.log.histories()] == [12, None]
    assert found.log.moment[found.log.planned].tolist() == [12]


def test_two_parts_at_once_in_one_place_have_no_history():
    with pytest.raises(InputError, match=r"another part was in its place.*position="):
        read("asset installed failed", [("A", day(0), day(9)), ("A", day(4), "")], as_log=True)
