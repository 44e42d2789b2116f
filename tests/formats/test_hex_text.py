"""A binary log as hex text."""

import pytest

import glonav
from glonav.formats.hex_text import HexTextReader
from glonav.framing.counts import Counts
from tests.support import novatel, wrap
from tests.support.samples import strings

MIB = 1 << 20
BEYOND_THE_LIMIT = "`*` line beyond the limit of repeated bytes"


def log():
    return wrap.ubx(strings()[:4])


def hex_of(listed):
    return [string.hex for string in listed]


def canonical(offset, row):
    """A line of `hexdump -C`."""
    return f"{offset:08x}  {row[:8].hex(' '):23}  {row[8:].hex(' '):23}  |{'.' * len(row)}|"


def od(offset, row):
    """A line of `od -t x1`."""
    return f"{offset:07o} {row.hex(' ')}"


def swapped(offset, row):
    """A line of plain `hexdump`."""
    return f"{offset:07x}" + "".join(f" {row[at + 1]:02x}{row[at]:02x}" for at in range(0, len(row), 2))


def dumped(data, spell=canonical):
    """Sixteen bytes to a line, with `*` for repeated lines and the offset of the end."""
    lines = []
    for offset in range(0, len(data), 16):
        row = data[offset : offset + 16]
        if offset == 0 or row != data[offset - 16 : offset]:
            lines.append(spell(offset, row))
        elif lines[-1] != "*":
            lines.append("*")
    lines.append(spell(len(data), b"").split()[0])
    return "\n".join(lines) + "\n"


def with_repeats(*sizes):
    """Lines of spaces, with a `*` line between them for each of these numbers of bytes."""
    offset = 0
    lines = [canonical(offset, b" " * 16)]
    for size in sizes:
        offset += 16 + size
        lines += ["*", canonical(offset, b" " * 16)]
    return "\n".join(lines) + "\n"


def read(text):
    """The bytes of the log at which strings were found, and the counts."""
    reader = HexTextReader(Counts())
    batches = reader.feed(text.encode()) + reader.close()
    return [place for batch in batches for place in batch.place.tolist()], reader.counts


SPELLINGS = {
    "hexdump -C": dumped,
    "hexdump": lambda data: dumped(data, swapped),
    "od": lambda data: dumped(data, od),
    "xxd": lambda data: wrap.xxd(data).decode(),
    "one line": bytes.hex,
    "C array": lambda data: "{" + ", ".join(f"0x{byte:02X}" for byte in data) + "};",
    "escapes": lambda data: '"' + "".join(f"\\x{byte:02x}" for byte in data) + '"',
    "console": lambda data: f"[2024-01-01 10:15:02.250] RX < {data.hex(' ')}",
    "remark": lambda data: f"{data.hex()}  # from the roof",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_gives_the_strings_of_the_log(name):
    text = SPELLINGS[name](log()).encode()
    assert hex_of(glonav.read_strings(text)) == hex_of(strings()[:4])


@pytest.mark.parametrize("spell", [canonical, swapped, od])
def test_a_star_line_repeats_the_line_before_up_to_the_next_offset(spell):
    text = dumped(log() + b" " * 4096 + log(), spell)
    assert "\n*\n" in text
    places, counts = read(text)
    assert places == [0, 32, 64, 96, 4224, 4256, 4288, 4320]
    assert not counts.losses
    assert not counts.notes


def test_a_star_line_at_the_end_is_closed_by_the_last_offset():
    packet = wrap.ubx_frame(b"\x0a\x04", bytes(8))  # 16 bytes, so that it fills a line
    assert HexTextReader.contents(dumped(packet * 5).encode()) == HexTextReader.contents(packet.hex().encode()) * 5
    assert HexTextReader.contents(packet.hex().encode())


@pytest.mark.parametrize(("size", "warned"), [(MIB, False), (MIB + 16, True), (2**64 - 256, True)])
def test_one_star_line_gives_at_most_1_mib(size, warned):
    places, counts = read(with_repeats(size) + log().hex())
    assert places[0] == MIB + 32
    assert any("more than 1 MiB" in note for note in counts.notes) == warned


def test_star_lines_together_give_8_mib_and_100_times_the_text():
    # Up to the last offset there are 10 lines of 78 characters and 9 stars.
    room = 100 * (10 * 78 + 9) // 16 * 16
    assert not read(with_repeats(*[MIB] * 8, room))[1].losses
    counts = read(with_repeats(*[MIB] * 8, room + 16))[1]
    assert counts.losses == {BEYOND_THE_LIMIT: 1}
    assert counts.details[0][0] == 18


def test_thousands_of_star_lines_are_refused_and_the_rest_is_read():
    text = log().hex() + "\n" + with_repeats(*[MIB] * 2000)
    summary = glonav.read(text.encode(), near="2024-01-01").summary
    assert summary.strings == {"ok": 4}
    # The 158,000 characters allow for 15 MiB, beside the first 8.
    assert summary.rejected == {BEYOND_THE_LIMIT: 2000 - 23}
    assert "give the binary log itself" in summary.losses[0]


@pytest.mark.parametrize(("size", "lost"), [(0, 0), (-1, 1)])
def test_an_offset_may_not_go_back_after_a_star_line(size, lost):
    assert read(with_repeats(size))[1].losses["`*` line before an offset that goes back"] == lost


def test_a_line_that_is_no_hex_is_a_title_only_before_the_first_bytes():
    places, counts = read(f"My log\n{log().hex()}\nnan\n")
    assert len(places) == 4
    assert counts.details == [(3, "line that is no hex: 'nan'")]


def test_a_damaged_packet_is_named_by_its_line_and_its_byte():
    data = bytearray(log())
    data[50] ^= 1
    places, counts = read("\n" + data.hex() + "\n")
    assert places == [0, 64, 96]
    assert counts.losses.total() == 1
    [(line, cause)] = counts.details
    assert line == 2
    assert cause.endswith("bad checksum: at or before it, byte 32 of the log")


def test_the_summary_names_the_protocol_behind_the_hex():
    assert list(read(log().hex())[1].protocols) == ["u-blox UBX as hex text"]


@pytest.mark.parametrize(("zero_at", "recognised"), [(1023, False), (1024, True)])
def test_a_zero_byte_in_the_first_kib_shows_that_it_is_no_text(zero_at, recognised):
    data = log().hex().encode().ljust(zero_at, b"\n") + b"\0"
    assert HexTextReader.recognises(data) == recognised


def test_hex_that_holds_no_packet_is_not_recognised():
    assert not HexTextReader.recognises(strings()[0].hex.encode())


def test_a_loss_that_has_a_detail_is_counted_once_under_its_cause():
    data = log() + b"\r\n" + novatel.line("GLOCLOCK", [0]) + log()
    _, counts = read(data.hex() + "\n")
    assert counts.losses == {"damaged line": 1}
    assert counts.details == [(1, "damaged line: 1 fields, not 11: at or before it, byte 129 of the log")]
