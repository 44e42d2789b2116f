import pytest

from glonav.records.kinds import LEAP_SECOND, TIME
from tests.support.rinex import fdma, header, label, read

TAU_C = 21 * 2**-31
# As the standard has it, -tau_c, to 11 digits.
WRITTEN = "-9.7788870335E-09"
NEW_YEAR_IN_MOSCOW = label("2023-12-31 21:00")
IMPOSSIBLE_DATE = "the date of a header's correction to system time is impossible, and was passed over"
ABSURD = ["1e308", "-1e308", "1e400", "nan", "inf", "9" * 20, "9" * 400, "9" * 5000, "-1"]


def correction(offset=WRITTEN, seconds=0, week=0, name="GLUT"):
    return f"{name} {offset} 0.000000000E+00 {seconds:>6} {week:>4} ", "TIME SYSTEM CORR"


def old_correction(offset="-9.778887033463D-09", year=2024, month=1, day=2):
    return f"{year:>6} {month:>5} {day:>5}   {offset} ", "CORR TO SYSTEM TIME"


def with_header(*lines, version="3.04", program="tests", **record):
    return read(header(version, *lines, program=program), fdma(version, **record))


def test_glut_and_glgp_are_minus_tau_c_and_minus_tau_gps():
    result = with_header(correction(), correction(" 2.9802322388E-08", name="GLGP"))
    assert result.cells("tau_c", "tau_c_dot", "tau_gps", "first", kind=TIME) == (TAU_C, 0, -(2**-25), 0)
    assert (result.losses, result.notes) == ([], [])


def test_without_glut_tau_c_has_no_rate():
    assert with_header(correction(name="GLGP")).cells("tau_c", "tau_c_dot", kind=TIME) == (None, None)


@pytest.mark.parametrize(("offset", "tau_c"), [("-9.778887041E-09", TAU_C), ("-9.778887045E-09", 9.778887045e-09)])
def test_a_correction_is_rounded_to_the_lsb_within_1e_9_of_itself(offset, tau_c):
    assert with_header(correction(offset)).column("tau_c", TIME) == [tau_c]


@pytest.mark.parametrize(
    "line",
    [
        ("glut -9.7788870335d-09", "time system corr"),
        ("GLUT-9.7788870335E-09-0.000000000E+00      0    0", "TIME SYSTEM CORR"),
        ("GLUT -9.7788870335E-009 0.00000000E+000    0    0", "TIME SYSTEM CORR"),
        ("GLUT -9.7788870335E-09 0.0 0 0", "TIME SYSTEM CORR"),
    ],
)
def test_other_spellings_of_a_correction(line):
    result = with_header(line)
    assert (result.column("tau_c", TIME), result.notes) == ([TAU_C], [])


@pytest.mark.parametrize(
    "line",
    [(correction()[0], "COMMENT"), correction(name="GPUT"), ("GLUT", "TIME SYSTEM CORR"), ("", "CORR TO SYSTEM TIME")],
)
def test_a_comment_another_system_and_a_blank_are_no_correction(line):
    result = with_header(line)
    assert (len(result.tables[TIME]), result.losses) == (0, [])


@pytest.mark.parametrize(
    ("program", "version", "sign", "is_warned"),
    [
        ("tests", "2.11", 1, False),
        ("tests", "3.00", 1, True),
        ("tests", "3.03", 1, True),
        ("tests", "3.04", 1, False),
        ("BCEmerge", "2.11", 1, False),
        ("BCEmerge", "3.00", -1, True),
        ("BCEmerge", "3.03", -1, True),
        ("BCEmerge", "3.04", 1, False),
        ("GNSS-SDR", "2.11", -1, False),
        ("GNSS-SDR", "3.00", 1, False),
        *((program, "2.10", -1, False) for program in ("CONVBIN 2.4.3", "RTKCONV", "RTKLIB")),
        *((program, "3.02", -1, False) for program in ("CONVBIN 2.4.3", "RTKCONV", "RTKLIB")),
        *((program, "3.03", 1, False) for program in ("CONVBIN 2.4.3", "RTKCONV", "RTKLIB")),
    ],
)
def test_the_sign_depends_on_the_program_and_the_version(program, version, sign, is_warned):
    result = with_header(correction(), version=version, program=program)
    assert result.column("tau_c", TIME) == [sign * TAU_C]
    warning = f"writers of RINEX 3.00 to 3.03 disagree on the sign of GLUT; read as {-sign:+} x tau_c"
    assert result.notes == ([warning] if is_warned else [])


@pytest.mark.parametrize(("version", "warnings"), [("2.00", 1), ("2.01", 0)])
def test_version_2_00_is_warned_of(version, warnings):
    assert len(with_header(version=version).notes) == warnings


@pytest.mark.parametrize(
    ("first", "day"), [("2024 01 01 19 45 00", "2023-12-31"), ("2024 01 01 20 00 00", "2024-01-01")]
)
def test_a_correction_without_a_date_is_of_the_moscow_day_an_hour_after_the_first_record(first, day):
    assert with_header(correction(), epoch=first).column("epoch", TIME) == [label(f"{day} 21:00")]


# GPS week 2295 starts on 2023-12-31.
@pytest.mark.parametrize(
    ("seconds", "week", "start", "notes"),
    [
        (172800, 2295, "2024-01-01", []),
        (604800, 2295, "2024-01-06", []),
        (86400, 2200, "2022-03-06", []),
        (172800, 2295 - 2048, "2024-01-01", []),
        (0, 1024, "2023-12-31", []),
        (172800, 2048, "2023-12-31", []),
        (0, 2295, "2023-12-31", []),
        (0, 2294, "2023-12-23", []),
        (0, 2296, "2024-01-06", []),
        (604801, 2295, "2023-12-31", [IMPOSSIBLE_DATE]),
        (172800, 0, "2023-12-31", []),
        (999999, 9999, "2023-12-31", []),
    ],
)
def test_seconds_and_week_date_a_correction(seconds, week, start, notes):
    result = with_header(correction(seconds=seconds, week=week))
    assert (result.column("epoch", TIME), result.notes) == ([label(f"{start} 21:00")], notes)


@pytest.mark.parametrize("absurd", ABSURD, ids=range(len(ABSURD)))
@pytest.mark.parametrize("field", ["seconds", "week"])
def test_an_absurd_date_is_passed_over_with_a_warning(field, absurd):
    result = with_header(correction(**{"seconds": 0, "week": 2000, field: absurd}))
    assert result.cells("epoch", "tau_c", kind=TIME) == (NEW_YEAR_IN_MOSCOW, TAU_C)
    assert result.notes == [IMPOSSIBLE_DATE]


def test_the_correction_of_version_2_has_its_date():
    result = with_header(old_correction(year=2023, month=2, day=5), version="2.11")
    assert result.cells("epoch", "tau_c", kind=TIME) == (label("2023-02-04 21:00"), TAU_C)


@pytest.mark.parametrize("date", [{"year": 1979}, {"year": 2200}, {"month": 13}, {"day": 0}])
def test_an_impossible_date_of_version_2_is_passed_over_with_a_warning(date):
    result = with_header(old_correction(**date), version="2.11")
    assert (result.column("epoch", TIME), result.notes) == ([NEW_YEAR_IN_MOSCOW], [IMPOSSIBLE_DATE])


@pytest.mark.parametrize(
    "line",
    [
        *(correction(absurd) for absurd in [*ABSURD, "1.0E-0800"]),
        *(old_correction(absurd) for absurd in ABSURD),
        old_correction(day="11.0E+30"),
        old_correction(year="9" * 5000),
        ("GLUT nan", "TIME SYSTEM CORR"),
    ],
)
def test_a_correction_that_is_no_number_is_lost(line):
    result = with_header(line)
    assert result.losses == [(3, "damaged header: its correction to system time is no number")]
    assert not result.tables[TIME]


@pytest.mark.parametrize(("offset", "count"), [("9.9E+29", 1), ("1.0E+30", 0), ("-1.0E+400", 0)])
def test_a_correction_from_1e30_is_lost(offset, count):
    result = with_header(correction(offset))
    assert (len(result.tables[TIME]), len(result.losses)) == (count, 1 - count)


def leap(text, epoch="2024 01 01 12 15 00"):
    return with_header((text, "LEAP SECONDS"), epoch=epoch)


# GPS week 2321 starts on Sunday 2024-06-30, which is its day 1.
@pytest.mark.parametrize(("text", "step"), [("18 19 2321 1", 1), ("18 17 2321 1 GPS", -1)])
def test_a_leap_second_comes_at_the_end_of_its_day(text, step):
    assert leap(text).cells("epoch", "step", kind=LEAP_SECOND) == (label("2024-07-01"), step)


@pytest.mark.parametrize(
    ("first", "count"),
    [("2023 12 30 00 00 00", 0), ("2023 12 30 00 15 00", 1), ("2024 06 30 23 45 00", 1), ("2024 07 01 00 00 00", 0)],
)
def test_a_leap_second_is_taken_only_in_the_184_days_before_it(first, count):
    assert len(leap("18 19 2321 1", first).tables[LEAP_SECOND]) == count


@pytest.mark.parametrize(("week", "count"), [(256, 0), (257, 1)])
def test_a_week_that_may_be_counted_in_8_bits_announces_nothing(week, count):
    assert len(leap(f"3 4 {week} 1", "1984 11 01 00 00 00").tables[LEAP_SECOND]) == count


@pytest.mark.parametrize(
    "text", ["", "18", "18 18 2321 1", "18 20 2321 1", "4 5 2321 1 BDS", "    4     4   573     6BDS"]
)
def test_what_announces_no_leap_second(text):
    result = leap(text)
    assert (len(result.tables[LEAP_SECOND]), result.losses) == (0, [])


@pytest.mark.parametrize("absurd", ABSURD, ids=range(len(ABSURD)))
def test_absurd_leap_seconds_are_lost(absurd):
    result = leap(f"18 {absurd} 2321 1 ")
    assert result.losses == [(3, "damaged header: its leap seconds are not whole numbers of up to four digits")]


def test_the_records_of_a_header_are_given_once():
    assert len(read(header("3.04", correction()), fdma("3.04") * 3, chunk=100).tables[TIME]) == 1


def test_a_version_may_have_a_decimal_comma():
    assert read(header("3,05", file_type="n"), fdma()).column("f_t") == [2]


@pytest.mark.parametrize("version", ["", "nan", "1e308", "-3.05", "9" * 20])
def test_a_first_line_needs_a_version(version):
    assert read(header(version)).losses == [(1, "damaged header: its first line has no version")]


@pytest.mark.parametrize(("version", "sign"), [("3.00", 1), ("3.03", 1), ("3.04", -1)])
@pytest.mark.parametrize("program", ["tests", "BCEmerge", "CONVBIN"])
def test_glgp_is_plus_tau_gps_up_to_3_03(version, sign, program):
    result = with_header(correction(" 2.9802322388E-08", name="GLGP"), version=version, program=program)
    assert (result.column("tau_gps", TIME), result.notes) == ([sign * 2**-25], [])


def test_a_zero_is_a_filler():
    note = "a tau_c of zero in a header is taken for a filler, and is not used"
    for result in with_header(correction("0.0E+00")), with_header(old_correction("0.0D+00"), version="2.11"):
        assert (TIME in result.tables, result.notes) == (False, [note])
    result = with_header(correction("0.0E+00"), correction(" 2.9802322388E-08", name="GLGP"))
    assert result.cells("tau_c", "tau_c_dot", "tau_gps", kind=TIME) == (None, None, -(2**-25))


def test_a_second_correction_is_remarked_on_if_it_differs_and_is_no_filler():
    first = correction(" 2.9802322388E-08")
    result = with_header(first, correction("-2.9802322388E-08"))
    assert (result.column("tau_c", TIME), result.notes) == (
        [2**-25],
        ["a header has several values of tau_c, and the last is used"],
    )
    for second in first, correction("0.0E+00"):
        result = with_header(first, second)
        assert (result.column("tau_c", TIME), result.notes) == ([-(2**-25)], [])


def test_the_zero_of_glonav_is_a_value():
    assert with_header(correction("0.0E+00"), program="glonav 1.0.0").column("tau_c", TIME) == [0]


@pytest.mark.parametrize("chunk", [100, 1 << 20])
def test_the_bulk_of_the_records_dates_a_correction_and_a_stale_first_one_does_not(chunk):
    stale = fdma("3.04", epoch="2022 11 11 10 15 00")
    result = read(header("3.04", correction()), stale, fdma("3.04") * 3, chunk=chunk)
    assert result.column("epoch", TIME) == [NEW_YEAR_IN_MOSCOW]


def test_each_of_two_joined_files_dates_its_own_header():
    files = [header("3.04", correction()) + fdma("3.04", epoch=f"2024 01 0{day} 12 15 00") for day in (1, 5)]
    assert read(*files).column("epoch", TIME) == [NEW_YEAR_IN_MOSCOW, NEW_YEAR_IN_MOSCOW + 4 * 86400]
