import pytest

from glonav.bits.packed import to_ints
from glonav.framing.counts import Counts
from tests.framing.bit_strings import fdma
from tests.framing.toys import (
    GUEST_SYNC,
    OTHER,
    TIME,
    GuestReader,
    ToyLines,
    ToyReader,
    damaged,
    header,
    other_packet,
    packet,
    record_packet,
    record_places,
    string_packet,
    string_places,
)

STRING = string_packet()
GUEST_STRING = string_packet(sync=GUEST_SYNC)
LINE = b"%022X\n" % fdma()
STRAY = b"\xff"
MEBIBYTE = 1 << 20
# Logs start at this place, so that an offset cannot be mistaken for a place.
START = 1000


def find_toy_guests(sample, is_text, known):
    """Stand in for the list of formats. The text log is known by its first 17 characters."""
    if is_text and LINE[:17] in sample:
        return [ToyLines]
    if not is_text and GuestReader not in known and GuestReader.contents(sample):
        return [GuestReader]
    return []


def new_reader(guests=False):
    reader = ToyReader(Counts(), START)
    if guests:
        reader.guests_in = find_toy_guests
    return reader


def read(*chunks, guests=False):
    """Return all that a reader finds in these chunks, and its counts."""
    reader = new_reader(guests)
    found = []
    for chunk in chunks:
        found += reader.feed(chunk)
    found += reader.close()
    return found, reader.counts


def test_wanted_packets_are_unpacked_and_others_are_passed_over():
    found, counts = read(string_packet(1) + other_packet(30) + string_packet(2))
    [batch] = found
    assert to_ints(batch.packed, 85) == [fdma(1), fdma(2)]
    assert batch.place.tolist() == [1000, 1047]
    assert counts.details == []


def test_a_string_is_given_as_soon_as_its_last_byte_comes():
    reader = new_reader()
    assert reader.feed(STRING[:-1]) == []
    assert string_places(reader.feed(STRING[-1:])) == [1000]


def test_contents_names_the_messages_of_sound_packets():
    assert ToyReader.contents(STRING + damaged(STRING) + other_packet(9)) == ["S", "O"]


def test_a_packet_with_a_bad_checksum_is_lost_and_its_neighbours_are_not():
    found, counts = read(STRING + damaged(STRING) + STRING)
    assert string_places(found) == [1000, 1034]
    assert counts.details == [(1017, "frame with a bad checksum")]


def test_a_protocol_is_listed_only_if_it_gave_something():
    assert list(read(STRING)[1].protocols) == ["toy packets"]
    found, counts = read(damaged(STRING))
    assert (found, list(counts.protocols)) == ([], [])


@pytest.mark.parametrize(("size", "details"), [(16, []), (17, [(1000, "frame with a bad checksum")]), (18, [])])
def test_an_unwanted_packet_is_checked_only_if_it_has_the_size_of_a_string(size, details):
    _, counts = read(damaged(other_packet(size)) + other_packet(size))
    assert counts.details == details


def test_a_chance_header_inside_a_packet_is_no_loss():
    _, counts = read(packet(OTHER, header(OTHER, 17) + bytes(30)))
    assert counts.details == []


def test_a_false_length_hides_no_string():
    found, counts = read(STRING + header(OTHER, 5000) + STRING + STRING)
    assert string_places(found) == [1000, 1022, 1039]
    assert counts.details == [(1017, "frame with a false length")]


def test_a_false_length_of_the_usual_size_is_lost_once():
    _, counts = read(header(OTHER, 17) + STRING)
    assert counts.details == [(1000, "frame with a false length")]


def test_a_wanted_packet_that_the_end_cuts_is_lost():
    found, counts = read(STRING + STRING[:-1])
    assert string_places(found) == [1000]
    assert counts.details == [(1017, "frame cut short")]


@pytest.mark.parametrize("whole", [other_packet(17), other_packet(30), packet(TIME, b"\1")])
def test_an_unwanted_packet_that_the_end_cuts_is_no_loss_and_is_not_read(whole):
    _, counts = read(whole[:-1])
    assert (counts.details, counts.hours) == ([], {})


def test_a_pause_keeps_a_cut_packet_for_the_next_file():
    reader = new_reader()
    reader.feed(STRING + STRING[:10])
    assert reader.pause() == []
    assert (reader.leftover, reader.position) == (STRING[:10], 1017)
    assert reader.counts.details == []


def test_a_long_unwanted_packet_is_passed_over_without_being_kept():
    reader = new_reader()
    reader.feed(other_packet(5000)[:3000])
    assert len(reader.leftover) == 4
    assert reader.covered == 6000


@pytest.mark.parametrize(("covered", "details"), [(1010, []), (1009, [(1009, "stretch of stray bytes")])])
def test_the_end_of_a_packet_from_the_file_before_is_not_stray(covered, details):
    reader = new_reader()
    reader.covered = covered
    reader.feed(STRAY * 10 + STRING)
    assert reader.counts.details == details


def test_text_between_packets_is_no_loss_but_other_bytes_are():
    _, counts = read(STRING + b"text\r\n" + STRING + STRAY)
    assert counts.details == [(1040, "stretch of stray bytes")]


def test_the_time_is_read_with_its_place():
    _, counts = read(STRING + packet(TIME, b"\7"))
    assert counts.hours == {7: 1017}


def test_the_result_does_not_depend_on_where_the_log_is_cut():
    pieces = [STRAY * 3, STRING, header(OTHER, 900), damaged(STRING), packet(TIME, b"\7"), b"text", record_packet()]
    log = b"".join([*pieces, STRING, STRING[:9]])
    for cut in range(len(log) + 1):
        found, counts = read(log[:cut], log[cut:])
        assert string_places(found) == [1003, 1061]
        assert record_places(found) == [1053]
        assert counts.hours == {7: 1042}
        assert sorted(counts.details) == [
            (1000, "stretch of stray bytes"),
            (1020, "frame with a false length"),
            (1025, "frame with a bad checksum"),
            (1078, "frame cut short"),
        ]


def test_stray_bytes_over_many_chunks_are_one_loss():
    _, counts = read(STRAY * 3000, STRAY * 3000, STRAY * 3000)
    assert counts.details == [(1000, "stretch of stray bytes")]


@pytest.mark.parametrize(("count", "held"), [(50, 50), (1104, 1104), (1105, 1104)])
def test_up_to_1100_stray_bytes_and_a_cut_header_wait_for_the_next_chunk(count, held):
    reader = new_reader()
    reader.feed(STRAY + STRING + STRAY + STRING + STRAY * count)
    assert len(reader.leftover) == held


@pytest.mark.parametrize("log", [STRAY + STRING + STRAY + STRING + b"text" * 9, STRAY + STRING])
def test_text_and_stray_bytes_before_a_packet_do_not_wait(log):
    reader = new_reader()
    reader.feed(log)
    assert len(reader.leftover) == 4


@pytest.mark.parametrize(("size", "at_once"), [(MEBIBYTE - 1, [1000]), (MEBIBYTE, [])])
def test_records_wait_only_in_a_chunk_of_a_mebibyte_and_strings_never_do(size, at_once):
    found = new_reader().feed((record_packet() + STRING).ljust(size))
    assert record_places(found) == at_once
    assert string_places(found) == [1008]


@pytest.mark.parametrize("ending", ["pause", "close"])
def test_waiting_records_come_once_at_the_end_of_the_file(ending):
    reader = new_reader()
    reader.feed(record_packet().ljust(MEBIBYTE))
    assert record_places(getattr(reader, ending)()) == [1000]
    assert reader.close() == []


def test_records_wait_until_there_are_8192():
    reader = new_reader()
    assert reader.feed((record_packet() * 8191).ljust(MEBIBYTE)) == []
    assert len(record_places(reader.feed(record_packet().ljust(MEBIBYTE)))) == 8192


def test_another_protocol_is_stray_bytes_unless_guests_are_sought():
    found, counts = read(STRING + GUEST_STRING)
    assert string_places(found) == [1000]
    assert counts.details == [(1017, "stretch of stray bytes")]


def test_the_strings_of_a_guest_protocol_are_merged_in_order():
    found, counts = read(GUEST_STRING + STRING + GUEST_STRING, guests=True)
    [batch] = found
    assert batch.place.tolist() == [1000, 1017, 1034]
    assert list(counts.protocols) == ["toy packets", "guest packets"]
    assert counts.details == []


def test_the_first_packet_of_a_guest_is_found_wherever_it_is_cut():
    for cut in range(len(GUEST_STRING)):
        found, _ = read(STRING + GUEST_STRING[:cut], GUEST_STRING[cut:], guests=True)
        assert string_places(found) == [1000, 1017]


def test_a_chance_header_in_its_packet_does_not_hide_a_guest():
    log = STRING + packet(OTHER, header(OTHER, 900), GUEST_SYNC)
    _, counts = read(log, guests=True)
    assert counts.details == []


@pytest.mark.parametrize(("longer_gaps", "is_found"), [(15, True), (16, False)])
def test_a_guest_is_sought_in_the_16_longest_stray_gaps(longer_gaps, is_found):
    log = GUEST_STRING + STRING + (STRAY * 100 + STRING) * longer_gaps
    _, counts = read(log, guests=True)
    assert ("guest packets" in counts.protocols) == is_found


@pytest.mark.parametrize(("guest_end", "is_found"), [(9900, True), (9901, False)])
def test_a_guest_is_sought_in_the_first_9900_bytes_of_a_gap(guest_end, is_found):
    log = STRING + GUEST_STRING.rjust(guest_end, STRAY) + STRING
    _, counts = read(log, guests=True)
    assert ("guest packets" in counts.protocols) == is_found


def test_a_text_log_between_packets_is_read_and_placed_at_the_first_gap():
    found, counts = read(STRING + LINE[:5] + STRING + LINE[5:] + STRING, guests=True)
    assert string_places(found) == [1000, 1017, 1022, 1057]
    assert list(counts.protocols) == ["toy packets", "toy lines"]


def test_a_text_log_is_found_wherever_its_first_line_is_cut():
    for cut in range(len(LINE)):
        found, _ = read(LINE[:cut], LINE[cut:], guests=True)
        [batch] = found
        assert to_ints(batch.packed, 85) == [fdma()]


def test_the_last_line_of_a_text_log_needs_no_line_end():
    found, _ = read(STRING + LINE.strip(), guests=True)
    assert len(string_places(found)) == 2


def test_text_at_the_very_start_is_placed_within_the_window():
    reader = ToyReader(Counts(range(1, 100)))
    reader.guests_in = find_toy_guests
    assert string_places(reader.feed(LINE + STRING)) == [1, 23]
