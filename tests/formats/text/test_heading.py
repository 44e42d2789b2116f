"""Which token is the satellite, the channel or the signal."""

import pytest

from glonav.errors import InputError
from glonav.formats.text.heading import Columns, number_in, slot_of_number
from glonav.formats.text.line import parse
from glonav.formats.text.tokens import Token
from glonav.framing.batch import NO_CHANNEL, Signal
from tests.support.samples import flipped, strings

HEX = "0419F51000000040009547"


def fields(text, heading=""):
    columns = Columns()
    if heading:
        assert columns.read_heading(heading)
    return columns.annotations(parse(text, 1))


def learnt(texts, heading=""):
    """The slot of each line after a survey of them all, and the warning."""
    columns = Columns()
    columns.read_heading(heading)
    lines = [parse(text, 1) for text in texts]
    warning = columns.learn(lines)
    return [columns.annotations(line).slot for line in lines], warning


def two_satellites():
    """Strings 1 to 5 of R02 and of R01, in turn."""
    return [string for pair in zip(strings()[:5], strings(sats=1)[:5], strict=True) for string in pair]


@pytest.mark.parametrize(
    ("number", "slot"), [(-1, 0), (0, 0), (1, 1), (63, 63), (64, 0), (65, 1), (96, 32), (97, 0), (255, 0)]
)
def test_slots_are_1_to_63_or_nmea_65_to_96(number, slot):
    assert slot_of_number(number) == slot


@pytest.mark.parametrize(
    ("text", "number"), [("R05", 5), ("glo_007:", 7), ("slot 12", 12), ("+5", 5), ("\u22124", -4), ("10.0", 10)]
)
def test_the_number_in_a_token(text, number):
    assert number_in(Token(text, 0)) == number


@pytest.mark.parametrize(("cell", "channel"), [("-8", NO_CHANNEL), ("-7", -7), ("13", 13), ("14", NO_CHANNEL)])
def test_channels_are_from_minus_7_to_13(cell, channel):
    assert fields(f"{cell},{HEX}", "k,hex").channel_number == channel


@pytest.mark.parametrize(
    ("name", "code"), [("L1", Signal.L1), ("g1", Signal.L1), ("L2OF", Signal.L2), ("L5", Signal.UNKNOWN)]
)
def test_the_signal_is_told_by_its_name(name, code):
    assert fields(f"{name} {HEX}").signal_code == code


@pytest.mark.parametrize(
    ("text", "is_heading"),
    [
        ("Sat ID;Hex (85 bits)", True),
        ("# time,a,b,c,d,e,prn", True),
        ("time,level", False),
        ("hex", False),
        ("time level hex", True),
        ("time level noise hex", False),
        ("satellite log", False),
    ],
)
def test_a_heading_names_a_known_column_and_without_separators_a_third_and_the_bits(text, is_heading):
    assert Columns().read_heading(text) == is_heading


@pytest.mark.parametrize("separator", ["\t", ";", ",", "|", " "])
def test_a_heading_tells_the_satellite_from_the_channel(separator):
    found = fields(separator.join(["1", "2", HEX]), separator.join(["freq", "sv", "hex"]))
    assert (found.slot, found.channel_number, found.sat_is_certain) == (2, 1, True)


def test_columns_after_a_string_in_pieces_are_counted_from_the_right():
    found = fields("04 19 F5 10 00 00 00 40 00 95 47 x -4 5", "hex note k sat")
    assert (found.slot, found.channel_number) == (5, -4)


def test_tokens_beyond_the_columns_of_the_heading_have_no_role():
    assert fields(f"x,x,5,{HEX},6,x,x", "note,hex").slot == 0
    assert fields(f"{HEX},5,,,", "sat,hex").slot == 0


def test_other_text_in_the_column_of_satellites_is_an_error():
    with pytest.raises(InputError, match="'G05' is no GLONASS satellite"):
        fields(f"G05,{HEX}", "sat,hex")


def test_a_name_serves_where_the_column_of_satellites_is_empty():
    assert fields(f"nan,R07,{HEX}", "sat,note,hex").slot == 7


def test_without_a_heading_the_last_name_goes_before_any_number():
    found = fields(f"3 sv4 R05 {HEX}")
    assert (found.slot, found.sat_is_certain) == (5, True)


def test_without_a_heading_a_single_number_is_guessed_to_be_the_satellite():
    found = fields(f"3 {HEX}")
    assert (found.slot, found.sat_is_certain) == (3, False)


def test_a_number_that_counts_the_strings_is_no_satellite():
    assert learnt([f"{row} {string.hex}" for row, string in enumerate(strings()[:2], 5)]) == ([0, 0], "")


def test_a_number_that_counts_up_while_the_strings_do_not_is_the_satellite():
    assert learnt([f"{slot} {HEX}" for slot in (5, 6, 7)]) == ([5, 6, 7], "")


def test_the_number_on_the_only_line_is_the_satellite():
    assert learnt([f"5 {HEX}"]) == ([5], "")


def test_of_several_numbers_the_one_that_agrees_with_string_4_is_the_satellite():
    assert learnt([f"40 {s.sat[1:]} {s.sat[1:]} {s.hex}" for s in two_satellites()]) == ([2, 1] * 5, "")


def test_a_bad_string_4_is_no_witness():
    sent = two_satellites()
    sent[6] = flipped(sent[6], 11)  # the lowest bit of the slot
    assert learnt([f"40 {s.sat[1:]} {s.hex}" for s in sent]) == ([2, 1] * 5, "")


def test_row_and_string_numbers_that_agree_with_string_4_by_chance_are_passed_over():
    sent = strings(sats=4)[:4] + strings(sats=4)[:1]
    assert learnt([f"{row} {s.type} 4 {s.hex}" for row, s in enumerate(sent, 1)]) == ([4] * 5, "")


@pytest.mark.parametrize(
    "texts",
    [
        pytest.param([f"2 40 {s.hex}" for s in strings()[:3]], id="no string 4"),
        pytest.param([f"3 40 {s.hex}" for s in strings()[:5]], id="no column agrees"),
        pytest.param([f"2 {s.type // 2} {s.hex}" for s in strings()[:5]], id="two columns agree"),
    ],
)
def test_a_warning_says_if_the_satellite_cannot_be_told(texts):
    slots, warning = learnt(texts)
    assert set(slots) == {0}
    assert warning.startswith("it cannot be told which number")


@pytest.mark.parametrize(
    ("heading", "sent", "warned"),
    [("id,hex", two_satellites(), True), ("id,hex", strings(), False), ("sv,hex", two_satellites(), False)],
)
def test_a_warning_says_if_a_heading_names_no_satellite_and_there_are_several(heading, sent, warned):
    _, warning = learnt([f"{s.sat[1:]},{s.hex}" for s in sent], heading)
    assert warning.startswith("no heading names the satellite's column") == warned


@pytest.mark.parametrize(
    ("heading", "start", "more"),
    [("", "5", False), ("", "5 40", True), ("", "R05 5 40", False), ("a,hex", "5 4", False)],
)
def test_more_lines_are_needed_only_for_several_numbers_that_nothing_names(heading, start, more):
    columns = Columns()
    columns.read_heading(heading)
    assert columns.needs_more([parse(f"{start} {HEX}", 1)]) == more
