import pytest

from glonav.files.identity import Content, Identity, identify
from glonav.files.refusals import refusal_after_reading, refusal_of
from glonav.formats.catalogue import container_named
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.rows import csv_file, json_line


def refusal(data):
    return refusal_of(identify(data), data)


@pytest.mark.parametrize(
    ("data", "start"),
    [
        (b"\n", "the file is empty"),
        (b"%PDF", "it holds a PDF, which glonav does not read"),
        (b"$GNGGA,1*00", "it holds only NMEA sentences, which carry no navigation strings: switch on RXM-SFRBX"),
        (bytes(range(32)), "it is no receiver log, bit stream or archive"),
        (b"[" + json_line() + b"]", "its records are in a JSON array"),
        (json_line(without=["schema"]), "it is a table of decoded words without `schema` and `kind`"),
        (b"a title\nsat;t_b;gamma\n", "it is a table of decoded words without `schema` and `kind`"),
        (
            json_line(without=["tau"]),
            "read as glonav JSON Lines, it has no sound line (line 1: damaged record: it lacks",
        ),
        (csv_file(tau="1e308"), "read as glonav CSV, it has no sound line (line 2: damaged record: tau cannot be"),
        (csv_file().splitlines()[0], "read as glonav CSV, it has no whole string or record"),
        (b"# a note\n", "no GLONASS string in this text; "),
        (b"# a note\nR01 0419F5100000004000954\n", "no GLONASS string in this text (line 2: "),
    ],
    ids=range(12),
)
def test_the_refusal_says_what_the_file_holds(data, start):
    assert refusal(data).startswith(start)


def test_an_absurd_number_is_told_its_limit():
    assert "tau cannot be '1e308'; its size must be under 1e30" in refusal(csv_file(tau="1e308"))
    assert "e_n cannot be 1.5; it must be a whole number below 2^48" in refusal(json_line(e_n=1.5))


def hexdump(offsets, between=""):
    return "".join(
        f"{offset:08x}  {'00 ' * 8} {'00 ' * 8} |................|\n{between}" for offset in offsets
    ).encode()


def test_a_hexdump_whose_stars_stand_for_gigabytes_is_told_so():
    said = refusal(hexdump(range(0, 2000 << 20, 1 << 20), between="*\n"))
    assert said.startswith(
        "it is a hexdump, but its bytes are no receiver log that glonav reads (line 18: `*` line beyond"
    )


@pytest.mark.parametrize(("offsets", "is_hexdump"), [([0, 16], True), ([0], False), ([0, 0], False), ([16, 32], False)])
def test_a_hexdump_has_offsets_that_rise_from_zero(offsets, is_hexdump):
    assert refusal(hexdump(offsets)).startswith("it is a hexdump") == is_hexdump


def test_a_log_that_has_only_begun_is_not_said_to_have_lines():
    said = refusal_of(Identity(Content.READABLE, container_named("ubx")), wrap.ubx_frame(b"\x02\x13", bytes(24))[:-1])
    assert said.startswith("read as u-blox UBX, it has no whole string or record")


def test_other_messages_are_listed_the_commonest_first_with_what_to_switch_on():
    said = refusal(wrap.ubx_frame(b"\x01\x07", bytes(92)) + wrap.ubx_frame(b"\x02\x15", bytes(16)) * 2)
    assert said.startswith("this u-blox UBX log holds RXM-RAWX, NAV-PVT but no GLONASS strings or records: ")
    assert "SFRBX" in said


@pytest.mark.parametrize(("count", "has_dots"), [(6, False), (7, True)])
def test_six_messages_are_listed_at_most(count, has_dots):
    said = refusal(b"".join(wrap.ubx_frame(bytes([1, number]), bytes(8)) for number in range(count)))
    listed = said.partition(" holds ")[2].partition(" but ")[0].split(", ")
    assert (len(listed), listed[-1] == "...") == (count, has_dots)


def test_after_a_reading_it_says_what_was_held_and_the_first_loss():
    counts = Counts()
    rinex = container_named("rinex")
    assert refusal_after_reading(rinex, counts).startswith("read as RINEX, it holds nothing of GLONASS: it needs")
    counts.holds |= {"weather", "clocks"}
    counts.lose("damaged line", [7, 9])
    assert "it holds clocks, weather but nothing of GLONASS (line 7: damaged line): " in refusal_after_reading(
        rinex, counts
    )
