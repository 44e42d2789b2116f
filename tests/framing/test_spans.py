import numpy as np
import pytest

from glonav.framing.counts import Counts
from glonav.framing.spans import find_spans, merge_spans, settled_up_to, split_by_protocol
from tests.framing.toys import (
    GUEST_SYNC,
    OTHER,
    RECORD,
    TIME,
    GuestReader,
    ToyReader,
    as_array,
    header,
    other_packet,
    packet,
    record_packet,
    string_packet,
)


class Timeless(ToyReader):
    def tells_time(self, heads):
        return None


TOY = ToyReader(Counts())
GUEST = GuestReader(Counts())


def spans_in(data, protocol=TOY):
    return find_spans(protocol, as_array(data))


def settled(data):
    return settled_up_to(TOY, spans_in(data), len(data))


def test_each_header_says_where_its_packet_lies_and_what_it_is():
    spans = spans_in(string_packet() + packet(TIME, b"\1") + other_packet(17) + record_packet())
    assert spans.starts.tolist() == [0, 17, 24, 41]
    assert spans.ends.tolist() == [17, 24, 41, 49]
    assert spans.wanted.tolist() == [True, False, False, True]
    assert spans.tells_time.tolist() == [False, True, False, False]
    assert spans.has_usual_size.tolist() == [True, False, True, False]


def test_a_protocol_need_not_tell_the_time():
    assert spans_in(packet(TIME, b"\1"), Timeless(Counts())).tells_time.tolist() == [False]


@pytest.mark.parametrize(("kept", "starts"), [(4, []), (5, [0])])
def test_a_header_is_measured_once_it_is_whole(kept, starts):
    assert spans_in(string_packet()[:kept]).starts.tolist() == starts


@pytest.mark.parametrize(("offset", "starts"), [(17, [0]), (18, [0, 17])])
def test_a_span_that_starts_at_an_offset_is_not_before_it(offset, starts):
    assert spans_in(string_packet() * 2).starting_before(offset).starts.tolist() == starts


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        ([True, True, True], [(9, [0, 16]), (7, [9])]),
        ([False, True, True], [(7, [9]), (9, [16])]),
        ([True, False, True], [(9, [0, 16])]),
        ([False, False, False], []),
    ],
)
def test_spans_are_grouped_by_size_in_the_order_of_first_appearance(chosen, expected):
    spans = spans_in(other_packet(9) + other_packet(7) + other_packet(9))
    assert [(size, starts.tolist()) for size, starts in spans.by_size(np.array(chosen))] == expected


@pytest.mark.parametrize(("size", "expected"), [(0, 0), (4, 0), (5, 1), (20, 16)])
def test_bytes_that_may_be_a_cut_header_wait(size, expected):
    assert settled(bytes(size)) == expected


@pytest.mark.parametrize(
    "whole", [record_packet(), packet(TIME, b"\1"), other_packet(17)], ids=["wanted", "time", "usual size"]
)
def test_a_packet_that_we_would_look_into_waits_until_it_is_whole(whole):
    assert settled(bytes(3) + whole[:-1]) == 3
    assert settled(bytes(3) + whole) == 3 + len(whole) - 4


def test_any_other_packet_is_not_waited_for():
    assert settled(header(OTHER, 100) + bytes(15)) == 16


def test_the_first_unfinished_packet_is_waited_for():
    assert settled(bytes(3) + header(RECORD, 100) + header(RECORD, 100)) == 3


@pytest.mark.parametrize(("size", "expected"), [(16384, 0), (16385, 16381)])
def test_no_more_than_16384_bytes_wait_for_a_packet(size, expected):
    assert settled(header(RECORD, 60_000).ljust(size, b"\0")) == expected


def test_the_spans_of_two_protocols_are_merged_by_start_and_split_again():
    data = string_packet(sync=GUEST_SYNC) + other_packet(7) + other_packet(9) + packet(OTHER, sync=GUEST_SYNC)
    of_each = [spans_in(data), spans_in(data, GUEST)]
    merged = merge_spans(of_each)
    assert merged.starts.tolist() == [0, 17, 24, 33]
    assert merged.wanted.tolist() == [True, False, False, False]
    assert [sizes.tolist() for sizes in split_by_protocol(merged.sizes, of_each)] == [[7, 9], [17, 6]]


def test_the_spans_of_one_protocol_are_not_copied():
    spans = spans_in(string_packet())
    assert merge_spans([spans]) is spans
    assert split_by_protocol(spans.sizes, [spans])[0] is spans.sizes
