import contextlib
import math
import os
from pathlib import Path

import pytest

from optim import InputError
from optim.reading.sensors.following import Follower, lines_of
from optim.reading.sensors.live import LiveColumns, RowReader

HEADER = "t,a,b\n"


def read(chunks, said, sensors=("a", "b")):
    batches = RowReader("live.csv", LiveColumns("t", sensors), said.append).read(lines_of(chunks))
    return [(reading.time, *reading.values) for batch in batches for reading in batch]


class Finished(Exception):
    pass


def without_number(stat):
    def imitation(*arguments, **keys):
        fields, more = stat(*arguments, **keys).__reduce__()[1]
        return os.stat_result((fields[0], 0, *fields[2:]), more)

    return imitation


@pytest.fixture(params=["numbered files", "st_ino is 0"])
def follow(tmp_path, monkeypatch, request):
    """Follows a file, taking one of the logger's steps each time that the follower has caught up.

    As on Windows, the logger fails if the file is open then.
    """
    opened, open_path = [], Path.open
    monkeypatch.setattr(Path, "open", lambda *given, **keys: opened.append(open_path(*given, **keys)) or opened[-1])
    if request.param == "st_ino is 0":
        monkeypatch.setattr(os, "fstat", without_number(os.fstat))
        monkeypatch.setattr(Path, "stat", without_number(Path.stat))

    def run(start, *steps):
        path, remaining, said, seen = tmp_path / "live.csv", list(steps), [], []
        path.write_text(start)

        def step(seconds):
            assert any(file.mode == "rb" for file in opened)
            assert all(file.closed for file in opened)
            if not remaining:
                raise Finished
            remaining.pop(0)(path)

        monkeypatch.setattr("optim.reading.sensors.following.time.sleep", step)
        with contextlib.closing(Follower(path, False, said.append)) as follower, pytest.raises(Finished):
            for batch in RowReader("live.csv", LiveColumns("t", ["a", "b"]), said.append).read(lines_of(follower)):
                seen += [(int(reading.time), *reading.values) for reading in batch]
        return seen, said

    return run


def append(text, suffix=".csv"):
    def step(path):
        with path.with_suffix(suffix).open("a") as file:
            file.write(text)

    return step


def rotate(path):
    path.rename(path.with_suffix(".old"))


def test_a_half_written_line_waits_for_its_end(follow):
    assert follow("", append("t,a"), append(",b\n1,2,3"), append("4\n2,5,"), append("6\n")) == (
        [(1, 2, 34), (2, 5, 6)],
        [],
    )


def test_rotation_loses_no_row_of_the_old_file_or_the_new(follow):
    def last_rows_and_new_file(path):
        append("3,3,3\n4,4", ".old")(path)
        path.write_text("b,t,a\n6,5,7\n")

    seen, said = follow(HEADER + "1,1,1\n", rotate, append(""), append("2,2,2\n", ".old"), last_rows_and_new_file)
    assert seen == [(1, 1, 1), (2, 2, 2), (3, 3, 3), (5, 7, 6)]
    assert "rotated" in said[0]
    assert said[1] == "Skipped live.csv, line 5: the header has 3 cells and this line has 2."


@pytest.mark.parametrize("text", ["2,2,2\n", HEADER + "2,2,2\n", HEADER + "2,2,2\n\n\n\n"])
def test_a_file_emptied_and_filled_again_is_read_from_its_start(follow, text):
    assert follow(HEADER + "1,1,1\n", lambda path: path.write_text(text))[0] == [(1, 1, 1), (2, 2, 2)]


def test_rows_written_just_before_a_rotation_are_found_and_earlier_files_are_not_read(follow):
    def earlier_file(path):
        path.with_suffix(".1").write_text(HEADER + "0,0,0\n" * 3)

    def write_and_rotate(path):
        append("2,2,2\n")(path)
        rotate(path)
        path.write_text(HEADER + "3,3,3\n4,4,4\n")

    assert [row[0] for row in follow(HEADER + "1,1,1\n", earlier_file, write_and_rotate)[0]] == [1, 2, 3, 4]
    assert follow(HEADER, earlier_file, Path.unlink, append(HEADER + "5,5,5\n"))[0] == [(5, 5, 5)]


def test_a_file_that_stays_away_is_reported_and_waited_for(follow, monkeypatch):
    monkeypatch.setattr("optim.reading.sensors.following._LOOKS_BEFORE_TELLING", 2)
    seen, said = follow(HEADER + "1,1,1\n", Path.unlink, str, str, append("2,2,2\n"))
    assert seen == [(1, 1, 1), (2, 2, 2)]
    assert ["waiting for it" in line for line in said] == [True, False]


def test_a_file_saved_again_with_more_rows_repeats_none(follow):
    def save_again(path):
        path.with_suffix(".new").write_text(path.read_text() + "2,2,2\n")
        path.with_suffix(".new").replace(path)

    assert follow(HEADER + "1,1,1\n", save_again) == ([(1, 1, 1), (2, 2, 2)], [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"2,1", "the header has 3 cells and this line has 2"),
        (b"2,1,1,1", "this line has 4"),
        (b'2,"1,1', "this line has 2"),
        (b"2,oops,1", "a is 'oops', which is not a number"),
        (b"noon,1,1", "'noon' is not a time"),
        (b"2,,NA", "no value for any sensor"),
        (b"\xff\xfe\x81\x00", "this line has 1"),
        (b"9" * 200_000, "longer than the limit"),
    ],
    ids=range(8),
)
def test_a_malformed_row_is_reported_and_the_next_is_read(line, cause):
    said = []
    assert read([b"t,a,b\n1,1,1\n", line, b"\n3,3,3\n"], said) == [("1", 1, 1), ("3", 3, 3)]
    assert len(said) == 1
    assert said[0].startswith("Skipped live.csv, line 3: ")
    assert cause in said[0]


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbft,a,b\r\n01/02/2025 10:00,1.125,2\r\n",
        "\ufeffT\tA (°C)\tB\r01/02/2025 10:00\t1.125\t2\r".encode("utf-16-le"),
        "Logger 7\n\nt;a (°C);note;b;\n01/02/2025 10:00;1,125;café;2\n".encode("cp1252"),
        b'"t", "a", "b"\n"01/02/2025 10:00", "1.125", 2',
    ],
)
def test_files_as_loggers_save_them_arriving_in_pieces(content):
    assert read([content[start : start + 3] for start in range(0, len(content), 3)], []) == [
        ("01/02/2025 10:00", 1.125, 2)
    ]


def test_an_empty_cell_is_a_missing_value():
    [(_, a, b)] = read([b"t,a,b\n1,,2\n"], [])
    assert math.isnan(a)
    assert b == 2


def test_the_first_header_must_name_every_sensor_but_a_later_one_only_warns():
    with pytest.raises(InputError, match=r"live\.csv, line 1: the header needs .* for b"):
        read([b"t,a\n1,1\n"], [])
    with pytest.raises(InputError, match="has no header with the columns t, a, b"):
        read([b"1,1,1\n"], [])
    said = []
    assert len(read([b"t,a,b\n1,1,1\nt,a\n2,2\n"], said)) == 2
    assert "judged on the other sensors" in said[0]


@pytest.mark.parametrize("chunks", [[], [HEADER.encode()]])
def test_a_file_that_ends_without_a_reading_is_not_passed_over_in_silence(chunks):
    said = []
    assert read(chunks, said) == []
    assert said == ["Warning: live.csv held no reading to judge."]
