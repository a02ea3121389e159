"""Advice and notes are values, so a user's own words never change how a message is put together."""

import pytest

import optim
from optim.reading.instances.references import resolve_fits

RECORDS = {"installed": ["2020-01-01"] * 3 + ["2023-01-01"], "failed": ["2020-06-01", "2021-01-01", "", ""]}


def in_instance(tmp_path, text, **keys):
    (tmp_path / "lives.csv").write_text(text, encoding="utf-8")
    return resolve_fits({"life": {"fit": "lives.csv", **keys}}, tmp_path)[1]


def test_advice_names_a_flag_for_a_fit_and_a_key_in_an_instance(tmp_path):
    assert "installed after --as-of" in " ".join(optim.fit_life(RECORDS, as_of="2022-01-01").warnings)
    text = "installed,failed\n" + "".join(f"{start},{end}\n" for start, end in zip(*RECORDS.values(), strict=True))
    assert "lives.csv: Row 5: installed after `as_of`, so left out." in in_instance(tmp_path, text, as_of="2022-01-01")


def test_advice_keeps_a_header_with_an_apostrophe_whole(tmp_path):
    with pytest.raises(optim.InputError, match=r"""`columns: \{censored: "l'x"\}`"""):
        in_instance(tmp_path, "time,l'x\n1,0\n2,1\n")


def test_a_word_that_looks_like_a_flag_is_quoted_as_written(tmp_path):
    with pytest.raises(optim.InputError, match="meant by 'x --as-of y'"):
        in_instance(tmp_path, "time,event\n1,x --as-of y\n")


def test_a_refusal_tells_of_the_rows_that_were_left_out(tmp_path):
    with pytest.raises(optim.InputError, match=r"no failures.*repeat the header: 3\. Row 4: a life of length 0"):
        in_instance(tmp_path, "time,event\n5,0\ntime,event\n0,0\n7,0\n")


def test_a_refusal_does_not_take_the_words_of_a_header_for_rows_left_out():
    with pytest.raises(optim.InputError, match=r"no lifetime can be estimated$"):
        optim.fit_life({"time (left out)": [5, 7], "event": [0, 0]}, unit="days")


def test_a_tick_marks_a_failure_and_so_does_the_letter_f():
    assert optim.fit_life({"time": [3, 5, 9, 9], "failed": ["✓", "✓", "no", "no"]}).failed == 2
    assert optim.fit_life({"time": [3, 5, 9, 9], "status": ["F", "F", "F", "S"]}).failed == 3
