import struct

import pytest

import glonav
from glonav.formats.android import AndroidReader
from glonav.framing.batch import L1, NO_CHANNEL, NO_TIME
from tests.support import wrap
from tests.support.messages import ABSURD_NUMBERS, STRING_BITS, WEEK_START, Reading
from tests.support.samples import strings

BYTES = struct.unpack("11b", wrap.packed(STRING_BITS))
WEEK_START_NANOS = 2296 * 604_800 * 10**9


def nav(svid=96, kind=769, frame=3, data=BYTES):
    return f"Nav,{svid},{kind},1,{frame},5,{','.join(map(str, data))}\n"


def raw(time=100_999_999_999, bias=-WEEK_START_NANOS):
    return f"Raw,77,{time},,,{bias},0.0,1.0\n"


def read(*lines):
    return Reading(AndroidReader, "".join(lines))


def test_every_field_of_a_nav_line():
    string = read("# remark\n", nav()).string
    assert (string.bits, string.frame, string.signal, string.place, string.utc) == (STRING_BITS, 3, L1, 2, NO_TIME)


@pytest.mark.parametrize(
    ("svid", "slot", "channel"),
    [(3, 3, NO_CHANNEL), (92, 0, NO_CHANNEL), (93, 0, -7), (106, 0, 6), (107, 0, NO_CHANNEL), (255, 0, NO_CHANNEL)],
)
def test_the_svid_is_a_slot_or_the_channel_plus_100(svid, slot, channel):
    string = read(nav(svid)).string
    assert (string.slot, string.channel) == (slot, channel)


def test_a_slot_names_the_satellite_and_leaves_the_channel_unknown():
    assert {(s.sat, s.channel) for s in glonav.read_strings(wrap.android(strings(), wrap.slot))} == {("R02", None)}


@pytest.mark.parametrize(("given", "frame"), [(-1, 0), (1, 1), (5, 5)])
def test_a_frame_number_of_minus_1_is_unknown(given, frame):
    assert read(nav(frame=given)).string.frame == frame


def test_bytes_may_be_signed_or_unsigned():
    assert read(nav(data=(-128, 255, -1, *[0] * 8))).string.bits == "1" + "0" * 7 + "1" * 16 + "0" * 61


@pytest.mark.parametrize("separator", [";", "\t", " ", '","', "|"])
def test_a_spreadsheet_may_have_changed_the_separators(separator):
    assert read('"' + nav().upper().replace(",", separator)).string.bits == STRING_BITS


@pytest.mark.parametrize("line", [nav(kind=257, data=range(40)), "Nav,Svid,Type,Status\n", "Fix,gps,1\n", "#" + nav()])
def test_other_systems_headings_and_remarks_are_passed_over(line):
    reading = read(line)
    assert (reading.strings, reading.losses) == ([], [])


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("Nav,96\n", "too few fields"),
        ("Nav,96,769\n", "0 bytes, not 11"),
        (nav(data=BYTES[1:]), "10 bytes, not 11"),
        (nav(data=(*BYTES, 0)), "12 bytes, not 11"),
        (nav()[1:], "it does not start with Nav"),
        (nav(svid=""), "a field before the type is missing, or there is one too many"),
        (nav(svid="9 6"), "a field before the type is missing, or there is one too many"),
        (nav(svid=256), "'256' for the svid is not a whole number from 0 to 255"),
        (nav(kind=-1), "'-1' for the type is not a whole number from 0 to 65535"),
        (nav(frame=6), "'6' for the frame number is not a whole number from -1 to 5"),
        (nav(data=(-129, *BYTES[1:])), "'-129' for a byte is not a whole number from -128 to 255"),
    ],
)
def test_a_damaged_line_is_counted_with_its_cause(line, complaint):
    assert read(line).losses == [(1, f"damaged line: {complaint}")]


def test_numbers_that_a_spreadsheet_may_have_rounded_are_refused_by_name():
    with pytest.raises(glonav.InputError, match=r"line 2: damaged line: '9\.6E\+01'"):
        glonav.read(wrap.android(strings()).replace(b"Nav,96,", b"Nav,9.6E+01,"))


@pytest.mark.parametrize("name", ABSURD_NUMBERS)
def test_an_absurd_number_in_a_nav_line_is_counted(name):
    number = ABSURD_NUMBERS[name]
    reading = read(nav(svid=number), nav(kind=number), nav(frame=number), nav(data=(*BYTES[1:], number)))
    assert (reading.strings, [line for line, _ in reading.losses]) == ([], [1, 2, 3, 4])


@pytest.mark.parametrize("separator", [",", ";", "\t", '","'])
def test_the_time_is_that_of_the_last_raw_line_in_utc(separator):
    string = read(raw(time=0), raw().replace(",", separator), nav()).string
    assert (string.utc, string.clock) == (WEEK_START + 100 - 18, WEEK_START + 100 - 18)


def test_a_time_that_stands_still_gives_the_date_but_is_no_clock():
    first, other_satellite, second = read(raw(), nav(96), nav(97), nav(96)).strings
    assert first.clock == other_satellite.clock == second.utc
    assert second.clock == NO_TIME


@pytest.mark.parametrize("line", [raw(bias=""), raw(bias=0), raw("TimeNanos", "FullBiasNanos"), "Raw,77,5,,\n"])
def test_a_raw_line_without_gps_time_gives_none_and_is_no_loss(line):
    reading = read(raw(), line, nav())
    assert (reading.string.utc, reading.losses) == (NO_TIME, [])


@pytest.mark.parametrize(
    ("nanos", "is_time"), [(10**17 - 1, False), (10**17, True), (5 * 10**18 - 1, True), (5 * 10**18, False)]
)
def test_gps_time_must_lie_between_1983_and_2138(nanos, is_time):
    assert (read(raw(0, -nanos), nav()).string.utc != NO_TIME) == is_time


@pytest.mark.parametrize("name", [*ABSURD_NUMBERS, "-1.39E+18"])
@pytest.mark.parametrize("field", ["time", "bias"])
def test_an_absurd_time_is_counted_once_and_the_strings_are_kept(field, name):
    reading = read(raw(), nav(), raw(**{field: ABSURD_NUMBERS.get(name, name)}), nav(), nav())
    ((line, complaint),) = reading.losses
    assert (line, complaint.endswith("give no GPS time"), len(complaint) < 130) == (3, True, True)
    assert [string.utc for string in reading.strings[1:]] == [NO_TIME, NO_TIME]


def test_a_log_is_recognised_by_a_glonass_line():
    assert AndroidReader.recognises(nav().encode())
    assert not AndroidReader.recognises(nav(kind=257).encode() + b"769")


def test_the_contents_are_the_kinds_of_lines():
    assert AndroidReader.contents((raw() + "# remark\n" + nav()).encode()) == ["Raw lines", "Nav lines"]
