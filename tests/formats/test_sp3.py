import math

import numpy as np
import pytest

from glonav.errors import InputError
from glonav.formats.sp3 import read_sp3, write_epoch, write_header
from glonav.time.leaps import leap_table
from tests.support.messages import ABSURD_NUMBERS

FIRST_LINE = "#cP2024  1 10 12 20  0.00000000"
EPOCH = {"year": 2024, "month": 1, "day": 10, "hour": 12, "minute": 20, "seconds": "0.25000000"}
# That epoch in seconds from 1970: 19,732 days, 12 hours and 20 minutes.
READING = 1_704_889_200.25
STATE = {"satellite": "05", "x": "16000.500000", "y": "-5000.250000", "z": "-19000.125000", "clock": "20.500000"}


def epoch_line(**changed):
    return "*  " + " ".join(map(str, (EPOCH | changed).values()))


def state_line(**changed):
    satellite, *numbers = (STATE | changed).values()
    return f"PR{satellite}" + "".join(f"{number:>14}" for number in numbers)


def read(*lines, system="GPS"):
    """Read a file whose third line is the first of these."""
    return read_sp3([FIRST_LINE, f"%c R  cc {system} ccc", *lines, "EOF"], leap_table())


def state(line):
    (only,) = read(epoch_line(), line).rows()
    return only


def time_of(system="GPS", **changed):
    return read(epoch_line(**changed), state_line(), system=system)["time"].item()


def test_kilometres_and_microseconds_become_si():
    found = state(state_line())
    assert (found.slot, found.time, found.x, found.y, found.z) == (5, READING, 16_000_500, -5_000_250, -19_000_125)
    assert math.isclose(found.clock, 20.5e-6, rel_tol=1e-15)


def test_numbers_may_fill_their_columns():
    line = "PR05-16000.5000001-15000.2500002-12000.1250003-20.5000000004 12 11 10 100"
    found = state(line)
    expected = -16_000_500.0001, -15_000_250.0002, -12_000_125.0003, -20.5000000004e-6
    assert (found.x, found.y, found.z, found.clock) == pytest.approx(expected, rel=1e-15, abs=0)


def test_each_state_has_the_epoch_before_it_and_other_lines_are_passed_over():
    others = ["PG05 of another system", "VR05 a velocity", "/* a comment", "%c cc cc ccc ccc", ""]
    table = read(epoch_line(), state_line(), *others, epoch_line(minute=25), state_line(), system="BDT")
    assert table["time"].tolist() == [READING + 14, READING + 314]


@pytest.mark.parametrize(
    ("system", "to_gps"),
    [("GPS", 0), ("GAL", 0), ("QZS", 0), ("IRN", 0), ("ccc", 0), ("BDT", 14), ("TAI", -19), ("UTC", 18), ("GLO", 18)],
)
def test_each_time_system_becomes_gps_time(system, to_gps):
    assert time_of(system) == READING + to_gps


def test_an_unknown_time_system_is_refused():
    with pytest.raises(InputError, match=r"its time system, 'TDB', is none of GPS, GAL, QZS, IRN, BDT, TAI, UTC, GLO$"):
        time_of("TDB")


@pytest.mark.parametrize("clock", ["999999.999999", "9999999.999999", "900000.000000", "-900000.000000", ""])
def test_nines_or_blanks_mark_an_absent_clock(clock):
    assert math.isnan(state(state_line(clock=clock)).clock)


def test_a_clock_may_be_blank_before_further_columns():
    assert math.isnan(state(state_line(clock="") + " 12 11 10").clock)


def test_a_clock_under_0_9_s_is_a_clock():
    assert state(state_line(clock="899999.999999")).clock == pytest.approx(0.899999999999, rel=1e-15)


def test_three_zeros_mark_an_absent_position():
    absent = state_line(satellite="06", x="0.000000", y="0.000000", z="0.000000")
    assert read(epoch_line(), absent, state_line())["slot"].tolist() == [5]
    with pytest.raises(InputError, match="it holds no GLONASS satellite with a position"):
        read(epoch_line(), absent)


@pytest.mark.parametrize(("axis", "km"), [("x", 20_000), ("y", 25_500), ("z", 50_000)])
def test_a_satellite_may_be_from_20_000_to_50_000_km_out(axis, km):
    position = {"x": 0, "y": 0, "z": 0} | {axis: km}
    assert state(state_line(**position))[axis] == 1000 * km


@pytest.mark.parametrize("km", [19_999.9, 50_000.1, 999999.999999])
def test_a_position_that_is_on_no_orbit_is_refused(km):
    with pytest.raises(InputError, match=f"line 4: damaged SP3 line: no GLONASS satellite is {round(km)} km from"):
        state(state_line(x=0, y=0, z=km))


@pytest.mark.parametrize(("text", "slot"), [("01", 1), (" 7", 7), ("63", 63)])
def test_the_satellite_is_from_1_to_63(text, slot):
    assert state(state_line(satellite=text)).slot == slot


@pytest.mark.parametrize("text", ["00", "64", "-1"])
def test_any_other_satellite_is_refused(text):
    with pytest.raises(InputError, match=f"line 4: damaged SP3 line: '{text}' for the satellite is not a whole number"):
        state(state_line(satellite=text))


@pytest.mark.parametrize(
    ("name", "low", "high", "span"),
    [
        ("year", 1980, 2119, (139 * 365 + 34) * 86400),
        ("month", 1, 12, 335 * 86400),
        ("day", 1, 31, 30 * 86400),
        ("hour", 0, 23, 23 * 3600),
        ("minute", 0, 59, 59 * 60),
        ("seconds", 0, 61, 61),
    ],
)
def test_each_part_of_an_epoch_has_its_range(name, low, high, span):
    assert time_of(**{name: high}) - time_of(**{name: low}) == span
    for value in (low - 1, high + 1):
        with pytest.raises(InputError, match=f"line 3: damaged SP3 line: '{value}' for the {name} is not"):
            time_of(**{name: value})


@pytest.mark.parametrize("name", [*EPOCH, *STATE])
def test_an_absurd_number_is_refused_in_a_short_message(name):
    for number in ABSURD_NUMBERS.values():
        with pytest.raises(InputError, match=r"^line [34]: damaged SP3 line: .{10,120}$"):
            if name in EPOCH:
                time_of(**{name: number})
            else:
                state(state_line(**{name: number}))


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ([state_line()], "line 3: damaged SP3 line: it has no epoch before it"),
        ([epoch_line(seconds="")], "line 3: damaged SP3 line: an epoch has six numbers"),
        ([epoch_line(seconds="0 0")], "line 3: damaged SP3 line: an epoch has six numbers"),
        ([epoch_line(month=2, day=30)], "line 3: damaged SP3 line: day"),
        ([epoch_line(), state_line()[:45]], "line 4: damaged SP3 line: it is cut short"),
        ([epoch_line(), state_line()[:59]], "line 4: damaged SP3 line: it is cut short"),
        ([epoch_line(), state_line(y="")], "line 4: damaged SP3 line: '' for y is not a number"),
        (
            [epoch_line(), state_line(clock="10000000.00000")],
            "line 4: damaged SP3 line: '10000000.00000' for the clock",
        ),
        ([epoch_line()], "it holds no GLONASS satellite"),
    ],
)
def test_damage_is_refused_with_its_line(lines, complaint):
    with pytest.raises(InputError, match=complaint):
        read(*lines)


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [([], "the file is empty"), ([" "], "the file is empty"), (["", "#eP2024 "], "line 2: this is no SP3 file")],
)
def test_a_file_must_start_as_sp3_does(lines, complaint):
    with pytest.raises(InputError, match=complaint):
        read_sp3(lines, leap_table())


def test_the_header_has_the_columns_of_sp3_c():
    """Wednesday 2024-01-10 is MJD 60319, in GPS week 2296."""
    sats = [f"R{slot:02}" for slot in range(1, 19)]
    lines = list(write_header(sats, "2024-01-10T06:00:13.50000000", 300, 289, "abcd"))
    zeros = "  0" * 17
    assert lines == [
        "#cP2024  1 10  6  0 13.50000000     289 ORBIT PZ-90 BCT GLNV",
        "## 2296 280813.50000000   300.00000000 60319 0.2501562500000",
        "+   18   R01R02R03R04R05R06R07R08R09R10R11R12R13R14R15R16R17",
        "+        R18" + zeros[3:],
        *["+        " + zeros] * 3,
        *["++       " + zeros] * 5,
        "%c R  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        *["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2,
        *["%i    0    0    0    0      0      0      0      0         0"] * 2,
        *["/* a", "/* b", "/* c", "/* d"],
    ]


def test_an_epoch_is_written_in_kilometres_and_microseconds_with_marks_for_what_is_absent():
    positions = np.array([[16_000_500.001, -5_000_250, -19_000_125], [np.nan] * 3])
    clocks = np.array([-20.500001e-6, np.nan])
    assert list(write_epoch("2024-01-10T06:05:03.25000000", ["R05", "R06"], positions, clocks)) == [
        "*  2024  1 10  6  5  3.25000000",
        "PR05  16000.500001  -5000.250000 -19000.125000    -20.500001",
        "PR06      0.000000      0.000000      0.000000 999999.999999",
    ]


@pytest.mark.parametrize(
    ("line", "start"), [(" " + epoch_line(minute=25), " \\*"), (" " + state_line(satellite="06"), " P")]
)
def test_a_line_that_has_slipped_from_its_column_is_refused(line, start):
    with pytest.raises(InputError, match=f"line 5: damaged SP3 line: no line of SP3 starts with '{start}'"):
        read(epoch_line(), state_line(), line)


def test_the_states_of_a_lost_epoch_do_not_pass_for_those_of_the_epoch_before():
    with pytest.raises(InputError, match="line 5: damaged SP3 line: R05 stands twice in one epoch"):
        read(epoch_line(), state_line(), state_line())


def test_text_after_the_end_of_the_file_is_passed_over():
    assert len(read(epoch_line(), state_line(), "\x1a", "EOF", "the end")) == 1


def test_a_position_of_no_known_system_may_be_a_damaged_one_of_glonass():
    with pytest.raises(InputError, match="line 5: damaged SP3 line: no line of SP3 starts with 'Pr'"):
        read(epoch_line(), state_line(), state_line(satellite="06").replace("PR", "Pr"))
