"""A text dump, however it was saved."""

import struct

import pytest

import glonav
from glonav.formats.text.reader import TextReader
from glonav.framing.batch import BAD, NO_CHANNEL, NO_TIME, OK, UNCHECKED
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.samples import MESSAGES, dump, flipped, orbits, strings, utc


def spaced(digits, width, gap=" "):
    return gap.join(digits[at : at + width] for at in range(0, len(digits), width))


def left(string):
    return wrap.packed(wrap.bits(string)).hex()


SPELLINGS = {
    "lower case": lambda s: f"r02 {s.hex.lower()}",
    "0x": lambda s: f"R2\t0x{s.hex}",
    "left-aligned": lambda s: f"GLO02 {left(s)}",
    "right-aligned": lambda s: f"slot 2 {int(wrap.bits(s), 2):0{len(left(s))}x}",
    "spaced bytes": lambda s: f"R02 {spaced(left(s), 2)}",
    "bytes with colons": lambda s: f"R02 {spaced(left(s), 2, ':')}",
    "C array": lambda s: "R02 {0x" + spaced(left(s), 2, ", 0x") + "},",
    "32-bit words": lambda s: f"R02 {spaced(left(s) + '0' * (-len(left(s)) % 8), 8)}",
    "binary": lambda s: f"R02 {wrap.bits(s)}",
    "quoted CSV": lambda s: f'"{s.time:%Y-%m-%d %H:%M:%S}","R02","{s.hex}"',
    "semicolons": lambda s: f"{s.time:%d.%m.%Y %H:%M:%S};2;{s.hex};",
    "copied from a terminal": lambda s: f"R02\xa0\x1b[32m{s.hex}\x1b[0m",
    "remark": lambda s: f"  R02 {s.hex}  # sent at {s.time}",
}


@pytest.mark.parametrize("message", MESSAGES)
@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_gives_the_same_strings(name, message):
    sent = strings(message)
    text = "Log of the roof antenna\ntime,sat,hex\n\n" + "\n".join(map(SPELLINGS[name], sent))
    assert [(s.sat, s.hex, s.status) for s in glonav.read_strings(text.encode())] == [
        ("R02", s.hex, "ok") for s in sent
    ]
    assert not glonav.read(text.encode()).summary.rejected


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "koi8-r"])
@pytest.mark.parametrize("writer", [dump, wrap.android])
def test_any_encoding_and_line_ends(writer, encoding, ending):
    clean = writer(strings())
    text = f"# a remark: ГЛОНАСС\n{clean.decode()}".replace("\n", ending)
    assert glonav.read(text.encode(encoding)).records == glonav.read(clean).records


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%dT%H:%M:%S.000Z", "%Y/%m/%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p"),
        *("%d/%m/%Y %H:%M:%S", "%d %b %Y %H:%M:%S", "%b %d, %Y %H:%M:%S", "%Y%m%dT%H%M%S", "%Y %m %d %H %M %S"),
    ],
)
def test_usual_spellings_of_dates(form):
    sent = strings(start="2023-09-19T14:00:00")
    text = "\n".join(f"{string.time:{form}} R02 {string.hex}" for string in sent)
    assert [string.time for string in glonav.read_strings(text.encode())] == [string.time for string in sent]


def test_a_date_that_reads_two_ways_dates_nothing_and_is_named():
    text = "\n".join(f"{s.time:%d/%m/%Y %H:%M:%S} R02 {s.hex}" for s in strings(start="2024-02-03T12:00:00")[:4])
    nav = glonav.read(text.encode())
    assert not nav.ephemerides
    assert "03/02/2024 reads two ways" in nav.summary.warnings[0]
    assert glonav.read(text.encode(), near="2024-02-01").ephemerides[0].epoch == utc("2024-02-03T12:15")


def test_a_column_of_row_numbers_is_not_taken_for_satellites():
    text = "\n".join(f"{row},{string.hex}" for row, string in enumerate(strings(), 1))
    assert orbits(glonav.read(text.encode())) == orbits(glonav.read(dump(strings())))


def test_damaged_lines_are_named_and_the_rest_is_kept():
    lines = dump(strings()).splitlines()
    lines[6], lines[8], lines[10] = lines[6][:-4], b"R02 1.17809E+21", b"x" * (2**20 + 1)
    summary = glonav.read(b"\n".join(lines)).summary
    assert summary.strings == {"ok": 12}
    assert [loss.split(": ")[1] for loss in summary.losses] == ["line 7", "line 9", "line 11"]
    assert "what a spreadsheet has made of it" in summary.losses[1]
    assert "limit of 1 MiB" in summary.losses[2]


def test_a_first_row_without_its_bits_is_not_taken_for_a_title():
    text = b"time,sat,hex\n2024-01-01 11:59:58,R02,n/a\n" + dump(strings())
    assert glonav.read(text).summary.rejected == {"line without a string": 1}


def test_a_log_whose_every_line_is_damaged_names_the_first():
    with pytest.raises(glonav.InputError, match=r"Android GnssLogger, it has no sound line \(line 2: .* 12 bytes"):
        glonav.read(wrap.android(strings()).replace(b",769,", b",769,1,"))


def test_a_dump_of_only_bad_strings_is_still_a_dump():
    assert glonav.read(dump(flipped(string, 30, 31) for string in strings())).summary.strings == {"bad": 15}


def two_satellites():
    return [string for pair in zip(strings(), strings(sats=1), strict=True) for string in pair]


@pytest.mark.parametrize(
    ("heading", "line"),
    [
        ("sv,freq,hex", lambda s: f"{int(s.sat[1:])},1,{s.hex}"),
        ("freq;hex;slot", lambda s: f"1;{s.hex};{int(s.sat[1:])}"),
        ("prn,data", lambda s: f"{int(s.sat[1:]) + 64},{s.hex}"),
        ("", lambda s: f"{s.sat} {wrap.packed(wrap.bits(s))!r}"),
        ("", lambda s: f"{s.sat} " + " ".join(map(str, struct.unpack("<3I", wrap.words(wrap.bits(s)))))),
        ("", lambda s: f"{s.sat} " + spaced(left(s) + "00", 8) + " 00010002"),
    ],
)
def test_columns_and_words_as_people_write_them(heading, line):
    text = "\n".join([heading, *map(line, two_satellites())])
    assert orbits(glonav.read(text.encode())) == orbits(glonav.read(dump(two_satellites())))


def test_several_strings_on_a_line_are_all_read():
    assert glonav.read(f"R02,{','.join(s.hex for s in strings())}".encode()).summary.strings == {"ok": 15}


def test_strings_without_check_bits_are_marked():
    text = "\n".join(wrap.bits(string)[:77] for string in strings())
    assert {string.status for string in glonav.read_strings(text.encode())} == {"unchecked"}


def test_decode_string_takes_an_int():
    assert glonav.decode_string(0x0419F51000000040009547).fields["slot"] == 5


STRING_4 = "0419F51000000040009547"
ABSURD = ["1e308", "-1e308", "1e400", "inf", "9" * 20, "9" * 400, "9" * 5000, "-999"]


def short(value):
    return value[:8] + f" ({len(value)})"


def read(*lines):
    """The one batch in these lines, or None, and the counts."""
    reader = TextReader(Counts())
    batches = reader.feed("\n".join(lines).encode() + b"\n") + reader.close()
    assert len(batches) <= 1
    return (batches[0] if batches else None), reader.counts


@pytest.mark.parametrize("number", ABSURD, ids=short)
def test_an_absurd_satellite_loses_its_line_or_gives_a_warning(number):
    batch, counts = read("sat,hex", f"{number},{STRING_4}")
    if number == "-999":
        assert batch.slot.tolist() == [0]
        assert list(counts.notes) == ["-999 is no GLONASS satellite, so such lines count as naming none"]
    else:
        assert batch is None
        assert counts.details == [(2, f"damaged line: {number[:20]!r} is no GLONASS satellite")]


@pytest.mark.parametrize("number", [*ABSURD, "14", "-8"], ids=short)
def test_an_absurd_channel_is_not_used_and_gives_one_warning(number):
    batch, counts = read("k,hex", f"{number},{STRING_4}", f"99,{STRING_4}")
    assert batch.channel.tolist() == [NO_CHANNEL, NO_CHANNEL]
    assert list(counts.notes) == [f"{number[:20]!r} is no frequency channel, so it is not used"]


@pytest.mark.parametrize("number", [*ABSURD, "nan"], ids=short)
@pytest.mark.parametrize("field", range(6), ids=["year", "month", "day", "hour", "minute", "second"])
def test_an_absurd_number_in_a_tag_dates_nothing_and_gives_a_warning(field, number):
    fields = ["2024", "01", "01", "12", "00", "00"]
    fields[field] = number
    batch, counts = read("{}-{}-{}T{}:{}:{}Z R05 ".format(*fields) + STRING_4)
    assert batch.utc.tolist() == [NO_TIME]
    assert counts.notes or counts.losses


@pytest.mark.parametrize("number", [*ABSURD[4:7], "4294967296"], ids=short)
def test_an_absurd_piece_of_a_string_loses_its_line(number):
    batch, counts = read(f"R05 {STRING_4}", f"R05 550479872 {number} 2855796736")
    assert batch.size == 1
    assert counts.losses == {"line without a string": 1}


@pytest.mark.parametrize("cell", ["0", "255", "R00", "nan", "NA", ""])
def test_the_usual_marks_of_an_unknown_satellite_give_no_warning(cell):
    batch, counts = read("sat,hex", f"{cell},{STRING_4}")
    assert batch.slot.tolist() == [0]
    assert not counts.notes


def test_a_bare_number_that_is_no_satellite_gives_no_warning():
    assert not read(f"300 {STRING_4}")[1].notes


def test_the_fields_of_a_line_go_with_its_string():
    batch, _ = read("", "time,sat,k,signal,hex", f"2001-09-09T01:46:40Z,R05,-7,L2,{STRING_4}")
    assert (batch.place[0], batch.slot[0], batch.channel[0], batch.signal[0]) == (3, 5, -7, 2)
    assert (batch.clock[0], batch.utc[0], batch.status[0]) == (10**9, 10**9, OK)


def test_a_heading_in_a_comment_counts_only_at_the_top():
    assert read("# k,hex", f"1,{STRING_4}")[0].channel.tolist() == [1]
    assert read(f"1,{STRING_4}", "# k,hex", f"1,{STRING_4}")[0].channel.tolist() == [NO_CHANNEL, NO_CHANNEL]


@pytest.mark.parametrize(
    ("line", "lost"), [("My title", 1), ("sat,hex", 0), ("-----", 0), ("$GPGGA,120000,,,*00", 0), ("", 0)]
)
def test_below_the_top_only_headings_rules_and_nmea_are_passed_over(line, lost):
    assert read(f"R05 {STRING_4}", line)[1].losses.total() == lost


@pytest.mark.parametrize(
    ("line", "lost"), [("Log of 2024-01-01 12:00:00", 0), ("R05 0419F510000", 0), ("R05 0419F5100000", 1)]
)
def test_a_line_at_the_top_is_a_title_unless_it_has_twelve_hex_digits(line, lost):
    assert read(line, f"R05 {STRING_4}")[1].losses.total() == lost


@pytest.mark.parametrize(("width", "read_count"), [(8000, 2), (8001, 1)])
def test_a_line_with_a_string_has_at_most_8000_characters(width, read_count):
    batch, counts = read(f"R05 {STRING_4}", "R05".ljust(width - len(STRING_4)) + STRING_4)
    assert (batch.size, counts.losses.total()) == (read_count, 2 - read_count)


def test_a_damaged_string_beside_a_whole_one_is_counted():
    batch, counts = read(f"{STRING_4},{STRING_4[:-4]}")
    assert batch.size == 1
    assert counts.details == [(1, f"field that is no whole string: '{STRING_4[:-4]}' has 18 digits")]


@pytest.mark.parametrize(("start", "waiting"), [("R05", 2), ("5", 2), ("5 40", 119)])
def test_three_lines_are_surveyed_or_120_where_several_numbers_could_be_the_satellite(start, waiting):
    reader = TextReader(Counts())
    line = f"{start} {STRING_4}\n".encode()
    assert reader.feed(line * waiting) == []
    assert reader.feed(line)[0].size == waiting + 1


@pytest.mark.parametrize("spell", [left, lambda string: string.hex], ids=["left", "right"])
def test_a_bad_string_is_read_with_the_padding_of_the_others(spell):
    sent = [flipped(strings()[0], 30), *strings()[1:3]]
    assert [s.hex for s in glonav.read_strings("\n".join(map(spell, sent)).encode())] == [s.hex for s in sent]


@pytest.mark.parametrize(("controls", "recognised"), [(2, True), (3, False)])
def test_text_has_less_than_3_per_cent_of_control_characters(controls, recognised):
    assert TextReader.recognises((b"\x01" * controls).ljust(100, b"a")) == recognised


@pytest.mark.parametrize(
    ("ok", "bad", "unchecked", "impossible", "other_losses", "convincing"),
    [
        pytest.param(0, 0, 0, 0, 0, False, id="nothing"),
        pytest.param(2, 14, 0, 0, 0, True, id="an eighth is sound"),
        pytest.param(2, 15, 0, 0, 0, False, id="less than an eighth is sound"),
        pytest.param(1, 0, 0, 0, 8, True, id="one string and 8 losses"),
        pytest.param(1, 0, 0, 0, 9, False, id="one string and 9 losses"),
        pytest.param(2, 0, 0, 0, 99, True, id="two strings and many losses"),
        pytest.param(2, 0, 0, 2, 0, False, id="zeros pass the check but are no strings"),
        pytest.param(0, 0, 10, 1, 0, True, id="a tenth of the unchecked is impossible"),
        pytest.param(0, 0, 9, 1, 0, False, id="more than a tenth of the unchecked is impossible"),
    ],
)
def test_what_proves_a_text_dump(ok, bad, unchecked, impossible, other_losses, convincing):
    trial = Counts()
    for status, count in (OK, ok), (BAD, bad), (UNCHECKED, unchecked):
        if count:
            trial.strings["FDMA", 1, status] = count
    trial.losses.update({"string 0 or a wrong idle bit": impossible, "line without a string": other_losses})
    assert TextReader.convincing(trial) == convincing


@pytest.mark.parametrize(("cell", "warned"), [("45188.58333", True), ("2023-09-19 14:00:00 +x", False), ("", False)])
def test_a_column_of_times_that_cannot_be_read_gives_a_warning(cell, warned):
    _, counts = read("time,hex", f"{cell},{STRING_4}")
    assert list(counts.notes) == [f"{cell!r} is in no time tag that can be read, so it is not used"] * warned


def test_a_channel_in_brackets_may_be_negative_so_it_is_not_used():
    batch, counts = read("k,hex", f"(4),{STRING_4}", f"(4,{STRING_4})")
    assert batch.channel.tolist() == [NO_CHANNEL, 4]
    assert list(counts.notes) == ["'(4)' is no frequency channel, so it is not used"]


def test_a_line_that_lacks_its_bits_is_not_blamed_on_its_tag():
    _, counts = read("2023-09-19 14:00:00,2,-4,")
    assert counts.details == [(1, "line without a string: it has a time tag, but no bits")]


@pytest.mark.parametrize("padding", [0, 3], ids=["right-aligned", "left-aligned"])
def test_digits_that_are_sound_with_either_padding_are_read_like_the_others(padding):
    either = 0x08BC04C4573000000465C0
    text = f"{int(STRING_4, 16) << padding:022X}\n{either:022X}"
    assert [int(string.hex, 16) for string in glonav.read_strings(text.encode())][1] == either >> padding
