import pytest

from glonav.bits.packed import to_ints
from glonav.errors import InputError
from glonav.framing.counts import Counts
from glonav.framing.lines import whole_number
from tests.framing.bit_strings import fdma, flipped
from tests.framing.toys import ToyLines, string_places

LINE = b"%022X" % fdma()
MEBIBYTE = 1 << 20
TOO_LONG = "line longer than the limit of 1 MiB"


class WithoutCheckBits(ToyLines):
    has_check_bits = False


class NeverSplit(ToyLines):
    splits = False


class CountsItsEnds(ToyLines):
    ends = 0

    def finish(self):
        self.ends += 1


def read(*chunks, container=ToyLines):
    """Return a reader that has read these chunks to the end."""
    reader = container(Counts())
    for chunk in chunks:
        reader.feed(chunk)
    reader.close()
    return reader


def test_lines_count_from_1_with_the_blank_ones():
    [batch] = ToyLines(Counts()).feed(LINE + b"\n\n" + LINE + b"\n")
    assert batch.place.tolist() == [1, 3]
    assert to_ints(batch.packed, 85) == [fdma(), fdma()]


def test_a_string_is_given_once_when_its_line_ends():
    reader = ToyLines(Counts(), start=7)
    assert reader.feed(LINE) == []
    assert string_places(reader.feed(b"\n")) == [7]
    assert reader.close() == []


def test_the_last_line_needs_no_line_end():
    reader = ToyLines(Counts())
    reader.feed(LINE)
    assert string_places(reader.close()) == [1]
    assert reader.leftover == b""


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_every_line_end_gives_the_same_lines_wherever_the_text_is_cut(end):
    text = end.join([b"", b"A1", b"", b"", b"B2", b"C3", b""])
    for cut in range(len(text) + 1):
        assert read(text[:cut], b"", text[cut:]).lines == ["", "A1", "", "", "B2", "C3"]


def test_a_character_may_be_cut_between_chunks():
    assert read(b"\xcf", b"\x84\n").lines == ["τ"]


@pytest.mark.parametrize(
    ("given", "line"),
    [
        pytest.param(b"\x1b[1;31mA1\x1b[0m\x1b[K", "A1", id="terminal colours"),
        pytest.param(b"A\xc2\xa01", "A 1", id="no-break space"),
        pytest.param(b"\xef\xbb\xbfA1", "A1", id="byte-order mark"),
        pytest.param(b"\0A\0\x1a1\x1a", "A1", id="padding"),
        pytest.param(b"A\xff1", "A\ufffd1", id="no UTF-8"),
    ],
)
def test_a_line_is_cleaned_of_what_terminals_web_pages_and_crashes_add(given, line):
    assert read(given).lines == [line]


def test_without_check_bits_padding_is_dropped_only_at_the_ends_of_a_line():
    assert read(b"\0A\x001\x1a", container=WithoutCheckBits).lines == ["A\x001"]


def test_a_value_error_loses_its_line_and_no_other():
    reader = ToyLines(Counts())
    assert string_places(reader.feed(b"A1\nno hex\nB2\n")) == [1, 3]
    assert reader.counts.details == [(2, "damaged line: 'no hex'")]


def test_an_input_error_names_its_own_cause():
    counts = read(b"refused").counts
    assert counts.losses == {"a cause of its own": 1}
    assert counts.details == [(1, "a cause of its own: and a detail")]


@pytest.mark.parametrize("end_comes_with_it", [True, False])
@pytest.mark.parametrize(("length", "details"), [(MEBIBYTE, []), (MEBIBYTE + 1, [(1, TOO_LONG)])])
def test_a_line_may_be_a_mebibyte_long(length, details, end_comes_with_it):
    line = LINE.rjust(length)
    reader = read(line + b"\n", b"B2") if end_comes_with_it else read(line, b"\nB2")
    assert reader.counts.details == details
    assert reader.lines[-1] == "B2"


def test_an_endless_line_does_not_fill_the_memory():
    reader = ToyLines(Counts())
    for _ in range(3):
        reader.feed(b"A" * MEBIBYTE)
    assert len(reader.leftover) == MEBIBYTE + 1


def test_the_zeros_that_a_crash_leaves_do_not_make_a_line_too_long():
    reader = read(b"A1", bytes(2 * MEBIBYTE), b"\n")
    assert reader.lines == ["A1"]


def test_a_pause_reads_a_last_line_that_holds_a_sound_string():
    reader = ToyLines(Counts())
    reader.feed(LINE)
    assert string_places(reader.pause()) == [1]
    assert reader.leftover == b""


@pytest.mark.parametrize("line", [LINE[:-1], b"%022X" % flipped(fdma(), 20), b"no hex"])
def test_a_pause_leaves_any_other_last_line_to_the_next_file(line):
    reader = ToyLines(Counts())
    reader.feed(line)
    assert reader.pause() == []
    assert (reader.leftover, reader.counts.details) == (line, [])


def test_a_pause_reads_the_last_line_of_a_container_that_is_never_split():
    reader = NeverSplit(Counts())
    reader.feed(LINE[:-1])
    assert string_places(reader.pause()) == [1]


@pytest.mark.parametrize("ending", ["pause", "close"])
def test_the_subclass_is_told_when_the_file_ends(ending):
    reader = CountsItsEnds(Counts())
    reader.feed(LINE + b"\n")
    assert reader.ends == 0
    getattr(reader, ending)()
    assert reader.ends == 1


@pytest.mark.parametrize(("text", "value"), [("-7", -7), ("13", 13), (' "5"\t', 5), ("'5.0'", 5), ("\u22123", -3)])
def test_a_whole_number_may_be_at_its_limits_and_may_come_from_a_spreadsheet(text, value):
    assert whole_number(text, -7, 13) == value


@pytest.mark.parametrize("text", ["-8", "14"])
def test_a_whole_number_beyond_its_limits_is_a_damaged_line(text):
    with pytest.raises(InputError, match=f"damaged line: {text} is not from -7 to 13"):
        whole_number(text, -7, 13)


@pytest.mark.parametrize("text", ["", "5.5", "1e308", "nan"])
def test_other_text_is_no_whole_number(text):
    with pytest.raises(ValueError, match="invalid literal"):
        whole_number(text, -7, 13)
