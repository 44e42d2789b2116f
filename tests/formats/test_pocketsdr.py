import pytest

from glonav.formats.pocketsdr import PocketSdrReader
from glonav.framing.batch import L1, L2, NO_CHANNEL
from tests.support import wrap
from tests.support.messages import ABSURD_NUMBERS, STRING_BITS, Reading

STRING_1 = "00001" + STRING_BITS[5:]


def nav(time="12.999", sat="R17", signal="G1CA", prn=-4, bits=STRING_BITS):
    return f"$NAV,{time},{sat},{signal},{prn},0,{len(bits)},{wrap.packed(bits).hex().upper()}\n"


def read(*lines):
    return Reading(PocketSdrReader, "".join(lines))


def slots(*lines):
    return [string.slot for string in read(*lines).strings]


@pytest.mark.parametrize(("signal", "band"), [("G1CA", L1), ("G2CA", L2)])
def test_every_field_of_an_fdma_line(signal, band):
    string = read(nav(signal=signal)).string
    assert (string.bits, string.clock, string.slot, string.channel, string.signal) == (STRING_BITS, 12, 17, -4, band)


def test_the_older_lines_have_no_satellite():
    string = read(f"$GSTR,12.5,G1CA,-4,{wrap.packed(STRING_BITS).hex()}\n").string
    assert (string.bits, string.clock, string.slot, string.channel) == (STRING_BITS, 12, 0, -4)


@pytest.mark.parametrize(
    ("tag", "signal", "length"),
    [("$G1OCD", "G1OCD", 250), ("$GSTR1", "G1OCD", 250), ("$G3OCD", "G3OCD", 300), ("$GSTR3", "G3OCD", 300)],
)
def test_the_prn_of_a_cdma_string_is_its_slot(tag, signal, length):
    bits = "01" * (length // 2)
    string = read(f"{tag},3.0,{signal},26,{wrap.packed(bits).hex()}\n").string
    assert (string.bits, string.clock, string.slot, string.channel) == (bits, 3, 26, NO_CHANNEL)


def test_the_name_of_a_cdma_satellite_comes_before_its_prn():
    assert slots(nav(signal="G1OCD", prn=5, bits="1" * 250)) == [17]


def test_a_channel_gets_its_slot_only_at_the_next_string_1():
    assert slots(nav(sat="R-4"), nav(), nav(bits=STRING_1), nav()) == [0, 0, 17, 17]


def test_a_channel_that_has_a_slot_follows_each_change_at_once():
    assert slots(nav(), nav(sat="R21"), nav(sat="???")) == [17, 21, 0]


def test_each_channel_and_band_has_its_own_slot():
    assert slots(nav(sat="???"), nav(prn=1), nav(signal="G2CA")) == [0, 17, 17]


@pytest.mark.parametrize("separator", [";", "\t", " ", '","'])
def test_a_spreadsheet_may_have_changed_the_separators(separator):
    assert read('  "' + nav().lower().replace(",", separator)).string.bits == STRING_BITS


@pytest.mark.parametrize("separator", [";", "\t"])
def test_between_semicolons_or_tabs_the_time_may_have_a_decimal_comma(separator):
    assert read(nav().replace(",", separator).replace(".", ",")).string.clock == 12


@pytest.mark.parametrize("line", [nav(signal="L1CA"), "$CH,1.0,G1CA,-4,45.0\n", "text\n", "\n"])
def test_other_systems_and_other_lines_are_passed_over(line):
    reading = read(line)
    assert (reading.strings, reading.losses) == ([], [])


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("$NAV,1.0,R17,G1CA,-4\n", "too few fields"),
        ("$GSTR,1.0,G1CA,-4\n", "too few fields"),
        (nav()[:-2], "21 hex digits for 85 bits"),
        ("$GSTR,1.0,G1CA,-4," + "X" * 22, f"'{'X' * 22}' is not all hex digits"),
        (nav(prn=-8), "'-8' for the channel is not a whole number from -7 to 13"),
        (nav(time="-0.5"), "'-0.5' for the time is not a number from 0 to 1099511627776"),
        (nav(sat="?", signal="G1OCD", bits="1" * 250), "'-4' for the slot is not a whole number from 0 to 255"),
        (nav(time="12,5"), "a field before the signal is missing, or split by a decimal comma"),
        (nav(time=""), "a field before the signal is missing, or split by a decimal comma"),
    ],
)
def test_a_damaged_line_is_counted_with_its_cause(line, complaint):
    assert read(line).losses == [(1, f"damaged line: {complaint}")]


@pytest.mark.parametrize("name", ABSURD_NUMBERS)
def test_an_absurd_number_is_counted(name):
    number = ABSURD_NUMBERS[name]
    reading = read(nav(time=number), nav(prn=number), nav(sat="?", signal="G1OCD", prn=number, bits="1" * 250))
    assert (reading.strings, [line for line, _ in reading.losses]) == ([], [1, 2, 3])


def test_a_log_is_recognised_by_a_line_of_strings():
    assert PocketSdrReader.recognises(nav().encode())
    assert not PocketSdrReader.recognises(b"$GPGGA,1,2*47\n")


def test_the_contents_are_the_kinds_of_lines():
    assert PocketSdrReader.contents(b"$CH,1.0\n$GPGGA,1\n$LNAV,2.0\n") == ["$CH lines", "$LNAV lines"]
