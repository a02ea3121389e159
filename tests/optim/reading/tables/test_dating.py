"""Columns of dates and of elapsed time."""

import datetime

import numpy as np
import pandas as pd
import pytest

import optim
from optim.reading.tables.frames import as_grid
from tests.optim.reading.tables.saving import as_xlsx, read

DAYS = [datetime.datetime(2019, 1, 4) + datetime.timedelta(days=47 * step) for step in range(30)]


def column(cells, **settings):
    return as_grid({"date": list(cells)}, **settings)


@pytest.mark.parametrize(
    ("form", "hours"),
    [
        ("%d %m %Y", 0),
        ("%Y_%m_%d", 0),
        ("%d–%m–%Y", 0),
        ("'%d/%m/%Y", 0),
        ("#%m/%d/%Y#", 0),
        ("\u200e%d/\u200e%m/\u200e%Y", 0),
        ("ngày %d tháng %m năm %Y", 0),
        ("%d/%m/%Y 7g30", 7.5),
        ("%d/%m/%Y 7h", 7),
        ("%d/%m/%Y 2:00:00 CH", 14),
        ("%m/%d/%Y 8 PM", 20),
        ("%Y年%m月%d日 8时", 8),
        ("%Y/%m/%d 下午 3:00:00", 15),
        ("%d-%b-%y 12.00.00.000000 AM", 0),
        ("%d%b%Y:06:00:00", 6),
    ],
)
def test_forms_of_date(form, hours):
    dates = column(day.strftime(form) for day in DAYS).dates(0)
    assert dates.tolist() == [day + datetime.timedelta(hours=hours) for day in DAYS]


def test_a_month_in_roman_numerals():
    assert column(["2.XI.2019", "2019. IV. 3."]).dates(0).astype("M8[D]").astype(str).tolist() == [
        "2019-11-02",
        "2019-04-03",
    ]


def test_a_short_year_that_comes_first_is_asked_about():
    with pytest.raises(optim.InputError, match=r"the year may come first.*--dates ymd"):
        column(day.strftime("%y/%m/%d") for day in DAYS[:9]).dates(0)
    assert column((day.strftime("%y/%m/%d") for day in DAYS), order="ymd").dates(0).tolist() == DAYS
    last = column(day.strftime("%d/%m/%y") for day in DAYS)
    assert (last.dates(0).tolist(), last.warnings) == (DAYS, ())


@pytest.mark.parametrize(
    "cell", ["31.12.9999", "00.00.0000", "01.01.1900", "31.12.2999", "00/01/1900", "__/__/____", "0"]
)
def test_a_placeholder_is_no_date(cell):
    grid = column(["25.03.2024", cell])
    assert np.isnat(grid.dates(0)).tolist() == [False, True]
    assert "was read as no date" in grid.warnings[0]


def swapped(day):
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


@pytest.mark.parametrize(
    "shown",
    [
        lambda day: day,
        lambda day: (day - datetime.datetime(1899, 12, 30)).days,
        "{:%d-%b-%y}".format,
        "{:%Y/%m/%d}".format,
    ],
)
def test_a_column_that_a_spreadsheet_half_converted(tmp_path, shown):
    cells = [shown(swapped(day)) if day.day <= 12 else f"{day:%d/%m/%Y}" for day in DAYS]
    path = as_xlsx(tmp_path / "t", [["date"], *([cell] for cell in cells)])
    with pytest.raises(optim.InputError, match="swaps day and month"):
        read(path).dates(0)
    assert read(path, dates="dmy").dates(0).tolist() == DAYS
    assert read(path, dates="ymd").dates(0).tolist() == list(map(swapped, DAYS))


def test_swapped_dates_show_in_their_order_even_if_all_are_stored():
    for days, count in ((map(swapped, DAYS), 1), (DAYS, 0), (DAYS[::2] + DAYS[1::2], 0)):
        (grid := column(days)).dates(0)
        assert ["swapped" in warning for warning in grid.warnings] == [True] * count


def test_dates_with_points_do_not_silently_settle_those_with_slashes():
    (grid := column(["25.03.2024", "04/05/2024"])).dates(0)
    assert "'04/05/2024' was read as 2024-05-04" in grid.warnings[0]


def test_a_length_of_time_that_is_formatted_as_a_date(tmp_path):
    def touch(sheet, style):
        sheet.write_column(1, 0, [166.5, 420.25], style({"num_format": 'd "d" hh:mm'}))

    with pytest.raises(optim.InputError, match="formatted as a date"):
        read(as_xlsx(tmp_path / "t", [["age"]], touch)).dates(0)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Ho_Chi_Minh", "America/New_York"])
def test_midnight_in_a_zone_keeps_its_day(zone):
    assert as_grid(pd.DataFrame({"date": pd.DatetimeIndex(DAYS).tz_localize(zone)})).dates(0).tolist() == DAYS


@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%Y", "%d/%m", "%m/%Y", "%G-W%V", "########", "%y%j000"])
def test_an_unreadable_date_is_named_as_such(form):
    log = {"date": [day.strftime(form) for day in DAYS], "event": ["failure"] * len(DAYS)}
    with pytest.raises(optim.InputError, match="must be a date such as"):
        optim.fit_life(log, as_of="2024-01-01")


@pytest.mark.parametrize("form", ["%y%m%d", "%b-%y", "%Y.%m", "%Y%m"])
def test_dates_of_installation_are_not_taken_for_readings(form):
    spans = {"installed": DAYS[:15], "removed": DAYS[15:]}
    with pytest.raises(optim.InputError, match="must be a date such as"):
        optim.fit_life({header: [day.strftime(form) for day in days] for header, days in spans.items()})


def test_years_of_the_buddhist_era_are_not_taken_as_they_stand():
    with pytest.raises(optim.InputError, match="Buddhist"):
        column(["25/03/2566", "14/01/2567"]).dates(0)


@pytest.mark.parametrize(
    "cell",
    [
        "4000:30",
        "4,000:30:00",
        "4000:30 h",
        "166 days, 16:30:00",
        "166.16:30:00",
        "+166 16:30:00.000000",
        "166:16:30:00",
        "P166DT16H30M",
        "4000h 30m",
        "166 ngày 16 giờ 30 phút",
        "166天16小时30分",
    ],
)
def test_elapsed_time_is_in_hours(cell):
    values, units = as_grid({"age": [cell, "2 days"]}).quantities(0)
    assert (values.tolist(), list(units)) == ([4000.5, 48], ["h"])


@pytest.mark.parametrize("cells", [["P1D", "P2D"], ["08:30", "16:00"], ["1 week 10 days"]])
def test_names_times_of_day_and_choices_are_not_elapsed_time(cells):
    assert not as_grid({"x": cells}).holds_elapsed_time(0)
