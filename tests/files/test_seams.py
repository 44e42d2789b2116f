import pytest

import glonav
from glonav.files.listing import list_strings
from glonav.files.seams import FileSequence
from glonav.files.sources import Source
from glonav.files.stream import File, Options
from glonav.formats.catalogue import container_named
from glonav.strings.reading import to_strings
from tests.support import wrap
from tests.support.samples import dump, flipped, strings

FRAME = strings()
# Each packet is 32 bytes long.
UBX = wrap.ubx(FRAME)
WRAPPERS = {"ubx": wrap.ubx, "sbf": wrap.sbf, "greis": wrap.greis, "text": dump, "android": wrap.android}


def read_parts(*parts, repair=False):
    """Gives the strings and the summary of files that are named a, b, c."""
    sources = [Source(name, part) for name, part in zip("abc", parts, strict=False)]
    sequence = FileSequence(repair)
    found = []
    for name, listed in list_strings(sources, Options(repair=repair), sequence):
        found += to_strings(name, listed, raw=False)
    return found, sequence.summary()


def labelled_bits(listed):
    return [(string.sat, string.time, string.hex) for string in listed]


def sequence_of(*files):
    sequence = FileSequence(repair=False)
    for file in files:
        sequence.begin(file)
        sequence.end(file)
    return sequence


def sound_file(name, **known):
    file = File(name, container_named("ubx"), **known)
    file.counts.records = 1
    return file


@pytest.mark.parametrize("container", WRAPPERS)
def test_a_log_split_anywhere_across_two_files_loses_no_string(container):
    log = WRAPPERS[container](FRAME[:8])
    for cut in range(1, 230, 3):
        found, summary = read_parts(log[:cut], log[cut:])
        assert [string.hex for string in found] == [string.hex for string in FRAME[:8]], cut
        assert (summary.strings, summary.rejected) == ({"ok": 8}, {}), cut


@pytest.mark.parametrize("container", WRAPPERS)
def test_a_log_split_across_two_files_gives_the_records_of_the_whole(container):
    log = WRAPPERS[container](FRAME)
    whole = glonav.read(log)
    for cut in range(1, 230, 31):  # one in each of the first strings
        parts = glonav.read(log[:cut], log[cut:])
        assert (parts.records, parts.summary.strings, parts.summary.rejected) == (whole.records, {"ok": 15}, {}), cut


def test_a_string_across_a_seam_is_placed_in_the_file_where_it_starts():
    found, _ = read_parts(UBX[:40], UBX[40:96])
    assert [(string.file, string.place) for string in found] == [("a", 0), ("a", 32), ("b", 24)]


@pytest.mark.parametrize("cut_into_line", [10, 21, 25], ids=["in the time", "before the name", "before the bits"])
def test_a_line_across_a_seam_keeps_its_time_and_its_satellite(cut_into_line):
    log = dump(FRAME[:3])
    cut = len(dump(FRAME[:1])) + cut_into_line
    found, _ = read_parts(log[:cut], log[cut:])
    assert labelled_bits(found) == labelled_bits(FRAME[:3])


def test_a_last_line_without_its_end_is_not_joined_to_a_whole_first_line():
    found, summary = read_parts(dump(FRAME[:2]).rstrip(), dump(FRAME[2:4]))
    assert labelled_bits(found) == labelled_bits(FRAME[:4])
    assert [(string.file, string.place) for string in found] == [("a", 1), ("a", 2), ("b", 1), ("b", 2)]
    assert summary.rejected == {}


@pytest.mark.parametrize("following", [(), (UBX[64:128],), (dump(FRAME[2:4]),)], ids=["nothing", "UBX", "text"])
def test_a_cut_packet_that_the_next_file_does_not_finish_is_a_loss(following):
    found, summary = read_parts(UBX[:50], *following)
    assert len(found) == 1 + 2 * len(following)
    [loss] = summary.losses
    assert loss.startswith("a: byte 32: ")


@pytest.mark.parametrize("cut", [10, 54], ids=["the first", "the last"])
def test_a_file_with_only_a_piece_of_a_packet_is_no_failure_if_its_neighbour_has_the_rest(cut):
    found, summary = read_parts(UBX[:cut], UBX[cut:64])
    assert (len(found), summary.failures) == (2, ())


def test_a_short_file_that_is_no_piece_of_the_next_stays_a_failure():
    _, summary = read_parts(b"\x01\x02\x03", UBX)
    assert [failure[:2] for failure in summary.failures] == ["a:"]
    assert summary.files == (("b", "u-blox UBX"),)


def test_two_short_files_that_nothing_recognises_are_not_joined():
    _, summary = read_parts(b"\x01\x02", b"\x03\x04", UBX)
    assert [failure[:2] for failure in summary.failures] == ["a:", "b:"]


def test_a_file_whose_only_string_is_at_its_seam_has_been_read():
    _, summary = read_parts(UBX[:32], b"\x01\x02\x03")
    assert summary.files == (("a", "u-blox UBX"),)
    assert [failure[:2] for failure in summary.failures] == ["b:"]


def test_a_string_at_a_seam_is_repaired_like_any_other():
    log = wrap.ubx([FRAME[0], flipped(FRAME[1], 40), FRAME[2]])
    for repair, status in (False, "bad"), (True, "corrected"):
        _, summary = read_parts(log[:40], log[40:], repair=repair)
        assert list(summary.strings.items()) == [("ok", 2), (status, 1)]


def test_a_file_that_broke_off_is_both_read_and_failed():
    summary = sequence_of(sound_file("a", error="cut short")).summary()
    assert (summary.files, summary.failures) == ((("a", "u-blox UBX"),), ("a: cut short",))


def test_a_refusal_is_given_only_for_a_file_that_gave_nothing():
    summary = sequence_of(sound_file("a", refusal="unused"), File("b", refusal="a PDF")).summary()
    assert summary.failures == ("b: a PDF",)


def test_a_log_that_mixes_protocols_is_called_by_them():
    file = sound_file("a")
    file.counts.protocols = {"UBX": None, "RTCM 3": None}
    assert sequence_of(file).summary().files == (("a", "UBX + RTCM 3"),)


def test_the_notes_of_a_file_carry_its_name_and_come_first():
    file = sound_file("a")
    file.counts.note("odd")
    assert sequence_of(file).summary(notes=["undated"]).warnings == ("a: odd", "undated")


def test_losses_are_listed_by_place_and_counted_with_the_commonest_first():
    file = sound_file("a")
    for cause, places in ("y", [9]), ("z", [7, 3]), ("x", [5]):
        file.counts.lose(cause, places)
    summary = sequence_of(file).summary()
    assert list(summary.rejected.items()) == [("z", 2), ("x", 1), ("y", 1)]
    assert summary.losses == ("a: byte 3: z", "a: byte 5: x", "a: byte 7: z", "a: byte 9: y")


def test_all_losses_are_counted_and_the_first_10_000_are_listed():
    files = [sound_file(name) for name in "abc"]
    for file in files:
        file.counts.lose("noise", list(range(6000)))
    summary = sequence_of(*files).summary()
    assert (summary.rejected, len(summary.losses)) == ({"noise": 18_000}, 10_000)
    assert summary.losses[-1] == "b: byte 3999: noise"


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("", "no input was given"),
        ("abc", "a: empty\nb: empty\nc: empty"),
        ("abcde", "a: empty\nb: empty\nc: empty\nand 2 more files hold nothing usable"),
    ],
)
def test_when_no_file_gives_anything_the_error_quotes_three(names, message):
    sequence = sequence_of(*(File(name, refusal="empty") for name in names))
    with pytest.raises(glonav.InputError) as raised:
        sequence.require_something()
    assert str(raised.value) == message
