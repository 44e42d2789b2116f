import math

import pytest

from glonav.errors import InputError
from glonav.formats.novatel.text_fields import TextLog, check_strings, fields_needed, rows_in, strings_in
from glonav.framing.batch import NO_TIME
from tests.support.messages import ABSURD_NUMBERS, STRING_HEX, WEEK_START
from tests.support.novatel import GLOALMANAC, GLOCLOCK, GLOEPHEMERIS, text_fields

FIELDS = {"EPHEMERIS": GLOEPHEMERIS, "CLOCK": GLOCLOCK, "ALMANAC": GLOALMANAC}


def log(name, *body, week=2296, seconds="100.999"):
    header = [f"GLO{name}A", "COM1", "0", "70.0", "SATTIME", str(week), seconds]
    return TextLog(name, 7, header, list(map(str, body)))


def raw_frame(frame=2, slot=54, channel=3, week=2296, seconds="500.999", count=1, string=STRING_HEX):
    return log("RAWFRAME", frame, slot, channel, week, seconds, 56, 57, count, string, 0)


def record_log(name, **changed):
    return log(name, *text_fields(FIELDS[name], **changed))


@pytest.mark.parametrize(
    ("text_log", "frame", "seconds"),
    [
        (raw_frame(), 2, 500),
        (log("RAWEPHEM", 54, 3, 57, 2296, "500.999", 1, STRING_HEX, 0), 0, 500),
        (log("RAWSTRING", 17, -4, STRING_HEX), 0, 100),
    ],
    ids=["frame", "ephem", "string"],
)
def test_every_field_of_a_log_of_strings(text_log, frame, seconds):
    (string,) = strings_in(text_log)
    assert (string.length, string.value, string.place) == (85, int(STRING_HEX, 16), 7)
    assert (string.slot, string.channel, string.signal, string.frame) == (17, -4, 0, frame)
    assert (string.clock, string.utc) == (WEEK_START + seconds, WEEK_START + seconds - 18)
    check_strings(text_log)


def test_the_three_bits_in_front_of_a_string_are_dropped():
    assert strings_in(raw_frame(string="f" * 22))[0].value == 2**85 - 1


@pytest.mark.parametrize(("printed", "channel"), [(252, -4), (255, -1), (127, 127)])
def test_the_channel_of_glorawstring_may_be_printed_unsigned(printed, channel):
    assert strings_in(log("RAWSTRING", 17, printed, STRING_HEX))[0].channel == channel


def test_week_0_gives_no_utc():
    assert strings_in(raw_frame(week=0))[0].utc == NO_TIME
    assert strings_in(raw_frame(week=1))[0].utc != NO_TIME


@pytest.mark.parametrize(
    ("field", "low", "high"),
    [("frame", 0, 5), ("slot", 0, 255), ("channel", -7, 255), ("week", 0, 65_535), ("seconds", 0, 604_800)],
)
def test_the_limits_of_the_fields_in_front_of_the_strings(field, low, high):
    for number in low, high:
        assert len(strings_in(raw_frame(**{field: number}))) == 1
    for number in low - 1, high + 1, *ABSURD_NUMBERS.values():
        with pytest.raises(InputError, match=f"number from {low} to {high}$"):
            strings_in(raw_frame(**{field: number}))


@pytest.mark.parametrize("text_log", [log("RAWSTRING", 17, -4), raw_frame()._replace(header=["0"] * 6)])
def test_a_log_without_a_string_or_a_whole_header_is_refused(text_log):
    with pytest.raises(InputError, match="too few fields"):
        strings_in(text_log)


@pytest.mark.parametrize("text", [STRING_HEX[1:], STRING_HEX + "0", "0", "1e308"])
def test_anything_else_where_a_string_belongs_is_refused(text):
    with pytest.raises(InputError, match=f"'{text}' is not 22 hex digits"):
        check_strings(log("RAWEPHEM", 54, 3, 57, 2296, 500, 2, STRING_HEX, 0, text, 0))


@pytest.mark.parametrize("count", ["0", "16", "nan"])
def test_a_log_counts_1_to_15_strings(count):
    with pytest.raises(InputError, match="for the count of strings is not a whole number from 1 to 15"):
        check_strings(raw_frame(count=count))


@pytest.mark.parametrize(
    ("text_log", "needed"),
    [
        (log("EPHEMERIS"), 29),
        (log("CLOCK"), 11),
        (log("RAWSTRING"), 3),
        (log("ALMANAC", 24), 1 + 24 * 14),
        (log("ALMANAC", 100), 1),
        (log("RAWEPHEM", 54, 3, 57, 2296, 500), 6),
        (log("RAWEPHEM", 54, 3, 57, 2296, 500, 4), 6 + 4 * 2),
        (raw_frame(count=15), 8 + 15 * 2),
    ],
)
def test_how_many_fields_make_a_body_whole(text_log, needed):
    assert fields_needed(text_log) == needed


def test_unicore_adds_one_field_to_gloclock():
    fields = text_fields(GLOCLOCK)
    assert rows_in(log("CLOCK", *fields, 3)) == [fields]
    with pytest.raises(InputError, match="13 fields, not 11"):
        rows_in(log("CLOCK", *fields, 3, 3))


@pytest.mark.parametrize("count", [28, 30])
def test_an_ephemeris_has_29_fields(count):
    with pytest.raises(InputError, match=f"{count} fields, not 29"):
        rows_in(log("EPHEMERIS", *[0] * count))


def test_almanacs_follow_their_count_but_unicore_has_one_and_no_count():
    fields = text_fields(GLOALMANAC, time=600_000.5)
    row = [2296, 600_000_500, *fields[2:]]
    assert rows_in(log("ALMANAC", 0)) == []
    assert rows_in(log("ALMANAC", 2, *fields, *fields)) == [row, row]
    assert rows_in(log("ALMANAC", *fields)) == [row]


@pytest.mark.parametrize(
    ("count", "complaint"), [(2, "14 fields for 2 almanacs"), (63, "14 fields for 63"), (64, "from 0 to 63")]
)
def test_the_count_of_almanacs_must_fit_their_fields(count, complaint):
    with pytest.raises(InputError, match=complaint):
        rows_in(log("ALMANAC", count, *text_fields(GLOALMANAC)))


@pytest.mark.parametrize(
    ("name", "field", "low", "high", "step"),
    [
        ("EPHEMERIS", "slot", 0, 65_535, 1),
        ("EPHEMERIS", "M", 0, 3, 1),
        ("EPHEMERIS", "ms", 0, 604_800_000, 1),
        ("EPHEMERIS", "offset", 10_700, 10_900, 1),
        ("EPHEMERIS", "B_n", 0, 15, 1),
        ("EPHEMERIS", "t_k", 0, 86_400, 1),
        ("EPHEMERIS", "P", 0, 3, 1),
        ("EPHEMERIS", "F_T", 0, 512, 1),
        ("EPHEMERIS", "E_n", 0, 31, 1),
        ("EPHEMERIS", "counter", -1e14, 1e14, 1),
        ("EPHEMERIS", "gamma", -1e14, 1e14, 1),
        ("CLOCK", "N4", 0, 31, 1),
        ("ALMANAC", "week", 0, 65_535, 1),
        ("ALMANAC", "time", 0, 604_800, 0.001),
        ("ALMANAC", "channel", -128, 127, 1),
        ("ALMANAC", "t_lambda", 0, 86_400, 0.001),
        ("ALMANAC", "node_longitude", -math.tau, math.tau, 1e-9),
        ("ALMANAC", "perigee", -math.tau, math.tau, 1e-9),
        ("ALMANAC", "period_rate", -0.00390625, 0.00390625, 1e-9),
        ("ALMANAC", "tau", -0.001953125, 0.001953125, 1e-9),
    ],
)
def test_the_limits_of_a_field_of_a_record(name, field, low, high, step):
    for number in low, high:
        assert len(rows_in(record_log(name, **{field: number}))) == 1
    for number in low - step, high + step:
        with pytest.raises(InputError, match="number from"):
            rows_in(record_log(name, **{field: number}))


def test_a_fraction_in_a_field_of_integers_is_refused_by_name():
    with pytest.raises(InputError, match=r"'39\.5' for sloto is not a whole number"):
        rows_in(record_log("EPHEMERIS", slot=39.5))


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("absurd", ABSURD_NUMBERS)
def test_an_absurd_number_is_refused_in_every_field_of_a_record(name, absurd):
    for at in range(len(record_log(name).body)):
        damaged = record_log(name)
        damaged.body[at] = ABSURD_NUMBERS[absurd]
        with pytest.raises(InputError, match="number from"):
            rows_in(damaged)
