"""The ways in which a time is written."""

import pytest


@pytest.fixture
def times(read):
    """The times of one job, in the user's unit, and the clock."""

    def read_times(*cells, heads=None, **options):
        heads = heads or [f"S{n}" for n in range(len(cells))]
        shop = read(f"Job;{';'.join(heads)} / A;{';'.join(cells)}", **options)
        return [shop.to_units(ticks) for ticks in shop.times[0]], shop.clock

    return read_times


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["3,5", "-", "–", "0"], [3.5, 0, 0, 0]),
        (["1.234", "0,5"], [1234, 0.5]),
        (["1.234", "0.5"], [1.234, 0.5]),
        (["1,234", "12.5"], [1234, 12.5]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1.234,5", "1.234.567"], [1234.5, 1234567]),
        (["1 234,5", "1\u00a0234", "1'234.5"], [1234.5, 1234, 1234.5]),
        (["3.5E+01", "+7", "'12", "\uff13\uff15"], [35, 7, 12, 35]),
        (["0.30000000000000004", "0.123456789"], [0.3, 0.123456789]),
        (["35 min", "1h30", "2,5 Std."], [35, 90, 150]),
    ],
)
def test_numbers(times, cells, expected):
    assert times(*cells) == (expected, None)


def test_clock_times(times):
    assert times("1:30", "0", "26:05") == ([90, 0, 1565], "h:mm")
    assert times("1:30", "0:00:45") == ([5400, 45], "h:mm:ss")
    assert times("12:35 AM", "1:05 PM") == ([35, 785], "h:mm")


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)]
)
def test_a_number_with_two_readings_needs_the_flag(times, refusal, cell, point, comma):
    message = refusal(f"Job;Cut;Dry / A;{cell};20")
    assert all(part in message for part in ("row 2", cell, "--decimal point", "--decimal comma"))
    assert times(cell, "20", decimal="point")[0] == [point, 20]
    assert times(cell, "20", decimal="comma")[0] == [comma, 20]


def test_between_commas_a_point_is_a_decimal_mark(read, notes):
    assert read("Job,Cut,Dry / A,1.234,20").ticks_per_unit == 1000
    assert "--decimal comma" in notes()


def test_units_in_headings_are_converted(times, notes):
    assert times("40", "1.5", heads=["Cut (min)", "Dry [h]"]) == ([40, 90], None)
    assert "results are in minutes" in notes()


def test_a_time_with_no_unit_beside_others_needs_the_flag(times, refusal):
    assert "--unit" in refusal("Job;Cut;Dry (h) / A;40;2")
    assert "--unit" in refusal("Job;Cut;Dry / A;45;1:30")
    assert times("45", "1:30", unit="min") == ([45, 90], "h:mm")
    assert times("2", "1:30", unit="hours") == ([120, 90], "h:mm")
    assert "one shift" in refusal("Job;Cut (h);Dry (days) / A;4;2")


def test_endless_decimals_are_rounded_with_a_notice(times, notes):
    assert times(str(100 / 3), "2")[0] == [33.3333, 2]
    assert "rounded to 4 decimals" in notes()
    assert times(f"{1 / 30000:.15f}", "2")[0] == [0.0000333, 2]


@pytest.mark.parametrize("cell", ["1,2,3", "3-4", "50%", "1:75", "nan", "inf", "35¹", "1e99", "x"])
def test_what_is_not_a_time(refusal, cell):
    message = refusal(f"Job;Cut;Dry / A;{cell};2 / B;4;5")
    assert "row 2, column B (A, Cut)" in message
    assert cell in message
