import pytest

import glonav
from glonav.files import stream as module
from glonav.files.search_limit import Unpacked
from glonav.files.stream import Options, Stream
from tests.support import wrap
from tests.support.samples import dump, essence, flipped, strings

NAV_PVT = wrap.ubx_frame(b"\x01\x07", bytes(range(92)))
THREE_LINES = dump(strings()[:3])


def read(*chunks, seams=False, **options):
    """The places of the strings, and what was learnt of the file."""
    stream = Stream("log", Options(**options), seams=seams)
    batches = [batch for found in stream.read(iter(chunks), Unpacked()) for batch in found]
    return [place for batch in batches for place in batch.place.tolist()], stream.file


def test_options_are_parsed_to_a_label_and_to_seconds_of_the_day():
    assert Options.parse("ubx", True, "1970-01-02", "01:15") == ("ubx", True, 86400, 4500)
    assert Options.parse(None, False) == Options() == (None, False, None, None)


def test_an_unknown_container_is_refused_at_once():
    with pytest.raises(glonav.GlonavError, match="'ubz' is not a container"):
        Options.parse("ubz", False)


def test_bytes_that_came_before_the_container_was_known_are_read():
    log = wrap.ubx(strings()[:2])
    places, file = read(log[:5], log[5:20], log[20:])
    assert (places, file.container.name, file.refusal) == ([0, len(log) // 2], "ubx", "")


def test_the_first_string_may_come_after_megabytes_of_other_messages():
    nav = glonav.read(NAV_PVT * 22_000 + wrap.ubx(strings()))
    assert (essence(nav.records), nav.summary.rejected) == (essence(glonav.read(dump(strings())).records), {})


def test_a_packet_across_the_end_of_a_window_of_the_search_is_found():
    start = 2**16 - 10
    assert read(bytes(start) + wrap.ubx(strings()[:1]))[0] == [start]


@pytest.mark.parametrize(
    ("before", "log"),
    [(bytes(20_000), wrap.ubx(strings()[:1])), (b"\n" * 20_000, wrap.android(strings()[:1]))],
    ids=["bytes", "lines"],
)
def test_what_is_too_much_to_keep_is_skipped_with_a_note_and_places_stay_right(monkeypatch, before, log):
    monkeypatch.setattr(module, "_MOST_KEPT", len(before))
    place = read(log)[0][0] + len(before)
    places, file = read(before, log)
    assert (places, list(file.counts.notes)) == ([place], [])

    monkeypatch.setattr(module, "_MOST_KEPT", len(before) - 1)
    places, file = read(before, log)
    note = "the first 11,808 bytes hold no sound GLONASS string and were skipped"
    assert (places, list(file.counts.notes)) == ([place], [note])


def test_a_dump_of_only_bad_strings_is_read_and_may_be_repaired():
    bad = dump([flipped(strings()[0], 20)])
    assert [read(bad, repair=repair)[1].counts.sound for repair in (False, True)] == [0, 1]
    assert read(bad)[0] == [1]


def test_a_given_container_is_taken_without_a_search():
    places, file = read(THREE_LINES, container="ubx")
    assert (places, file.refusal.split(":")[0]) == ([], "read as u-blox UBX, it holds nothing of GLONASS")


def test_an_empty_file_is_called_empty_whatever_container_was_given():
    assert read(b"\n", container="ubx")[1].refusal == "the file is empty"


def test_the_refusal_follows_what_has_come_so_far():
    stream = Stream("port", Options(), seams=False)
    assert stream.refusal() == "the file is empty"
    stream.feed(NAV_PVT)
    assert "holds NAV-PVT" in stream.refusal()


def test_the_sizes_of_http_chunks_are_removed_with_a_note():
    places, file = read(wrap.chunked(wrap.ubx(strings()), 100))
    assert (len(places), len(file.counts.notes)) == (15, 1)
    assert "the sizes of HTTP chunks were removed" in next(iter(file.counts.notes))


def test_an_error_ends_the_reading_but_keeps_what_came_before():
    def chunks():
        yield THREE_LINES
        raise glonav.InputError("cut short")

    stream = Stream("log", Options(), seams=False)
    list(stream.read(chunks(), Unpacked()))
    assert (stream.counts.sound, stream.file.error) == (3, "cut short")


def test_the_search_is_given_up_after_too_many_bytes_in_a_row_unless_the_container_was_given(monkeypatch):
    monkeypatch.setattr(module, "SEARCH_LIMIT", 200)
    log = wrap.ubx(strings()[:1])
    assert len(read(NAV_PVT, NAV_PVT, log, NAV_PVT, NAV_PVT, log)[0]) == 2
    places, file = read(NAV_PVT, NAV_PVT, b"\0", log)
    assert (places, file.error[-20:], file.refusal) == ([], "; --from searches on", "")
    assert len(read(NAV_PVT, NAV_PVT, b"\0", log, container="ubx")[0]) == 1


@pytest.mark.parametrize("line_end", [b"\n", b"\r"])
def test_with_seams_the_first_line_and_an_unfinished_last_one_are_left_to_them(line_end):
    text = THREE_LINES.replace(b"\n", line_end) + b"R02 04"
    places, file = read(text, seams=True)
    assert (places, file.withheld, file.opening) == ([2, 3], True, text)
    assert (file.leftover, file.position) == (b"R02 04", 4)


def test_a_first_line_that_is_longer_than_the_opening_is_not_left_to_the_seam():
    places, file = read(b" " * 4096 + THREE_LINES, seams=True)
    assert (places, file.withheld, len(file.opening)) == ([1, 2, 3], False, 4096)


def test_with_seams_the_packet_at_the_first_byte_is_left_to_them():
    log = wrap.ubx(strings()[:2])
    assert read(log, seams=True)[0] == [len(log) // 2]


@pytest.mark.parametrize(("size", "kept"), [(4096, 4096), (4097, 0)])
def test_a_short_file_of_no_known_container_is_kept_for_the_next_seam(size, kept):
    assert len(read(bytes(size), seams=True)[1].leftover) == kept
