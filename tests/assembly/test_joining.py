from glonav.assembly.frames import ABSENT
from glonav.assembly.joining import Joiner
from glonav.framing.batch import BAD, L1, L2
from glonav.layouts.catalogue import FDMA, L3OC
from tests.assembly.builders import batch_of, cdma_string, fdma_string

BAD_STRING = fdma_string(9, status=BAD)


def places_in(frames):
    """For each frame that gives sets, the places of its strings by their numbers."""
    listed = []
    for rows in frames.rows.T.tolist():
        places = {number: frames.batch.place[row] for number, row in enumerate(rows) if row != ABSENT}
        if places:
            listed.append(places)
    return listed


def joined(*strings, form=FDMA):
    return places_in(Joiner(form).feed(batch_of(*strings)))


def after_feeding(*batches, withhold=False):
    """A joiner that has had each list of strings as one batch, and the frames of the last."""
    joiner = Joiner(FDMA, withhold)
    start = 0
    for strings in batches:
        frames = joiner.feed(batch_of(*strings, start=start))
        start += len(strings)
    return joiner, frames


def edges_of(joiner):
    heads, tails = joiner.edges()
    return heads.place.tolist(), tails.place.tolist()


def untimed(*numbers, labelled=2):
    return [fdma_string(number, labelled) for number in numbers]


def test_a_frame_ends_where_a_string_does_not_continue_it():
    assert joined(*untimed(14, 15, 1, 2, 3, 1)) == [{14: 0, 15: 1}, {1: 2, 2: 3, 3: 4}, {1: 5}]


def test_of_two_repeats_the_first_is_the_string_of_the_frame():
    assert joined(*untimed(1, 1, 2)) == [{1: 0, 2: 2}]


def test_each_slot_has_frames_of_its_own():
    strings = [fdma_string(1, 7), fdma_string(1, 3), fdma_string(2, 7), fdma_string(2, 3)]
    assert joined(*strings) == [{1: 1, 2: 3}, {1: 0, 2: 2}]


def test_the_next_number_from_another_slot_starts_a_frame():
    assert joined(fdma_string(1, 3), fdma_string(2, 4)) == [{1: 0}, {2: 1}]


def test_each_signal_has_frames_of_its_own():
    strings = [fdma_string(number, signal=signal) for number in (1, 2) for signal in (L1, L2)]
    assert joined(*strings) == [{1: 0, 2: 2}, {1: 1, 2: 3}]


def test_no_two_slots_or_channels_on_any_signal_share_a_stream():
    string = fdma_string(1, labelled=0)
    senders = [string._replace(slot=slot) for slot in range(64)]
    senders += [string._replace(channel=channel) for channel in range(-7, 14)]
    strings = [sender._replace(signal=signal) for sender in senders for signal in (0, L1, L2)]
    assert len(joined(*strings)) == (64 + 21) * 3


def test_the_channel_counts_only_where_there_is_no_slot():
    strings = [fdma_string(1, 2, channel=1), fdma_string(2, 2, channel=5), fdma_string(1, 0, channel=1)]
    assert joined(*strings) == [{1: 0, 2: 1}, {1: 2}]


def test_the_frame_in_which_a_second_sender_shows_gives_no_sets():
    strings = [*untimed(3, 4, labelled=0), fdma_string(4, 0, n_t=9), *untimed(5, 1, labelled=0)]
    assert joined(*strings) == [{3: 0, 4: 1}, {1: 4}]


def test_a_mixed_frame_stays_mixed_in_the_next_batch():
    _, frames = after_feeding([fdma_string(4, 0), fdma_string(4, 0, n_t=9)], untimed(5, labelled=0))
    assert places_in(frames) == []


def test_other_bits_on_another_channel_are_no_mixture():
    assert joined(fdma_string(4, 0, channel=1), fdma_string(4, 0, channel=2, n_t=9)) == [{4: 0}, {4: 1}]


def test_a_batch_with_no_usable_string_gives_nothing():
    string_0 = fdma_string(1)._replace(value=0)
    joiner, frames = after_feeding([BAD_STRING, string_0])
    assert frames is None
    assert joiner.edges() == (None, None)


def test_each_good_string_counts_the_bad_ones_just_before_it():
    _, frames = after_feeding([BAD_STRING, *untimed(2), BAD_STRING, BAD_STRING, *untimed(5, 6)])
    assert frames.batch.skipped.tolist() == [1, 2, 0]


def test_bad_strings_count_only_for_their_own_satellite():
    _, frames = after_feeding([BAD_STRING, *untimed(1, labelled=3), *untimed(1)])
    assert frames.batch.skipped.tolist() == [0, 1]


def test_the_count_of_bad_strings_runs_on_across_batches():
    _, frames = after_feeding([*untimed(1), BAD_STRING], [BAD_STRING], untimed(1, labelled=3), untimed(5), untimed(6))
    assert sorted(zip(frames.batch.place, frames.batch.skipped, strict=True)) == [(0, 0), (3, 0), (4, 2), (5, 0)]


def test_one_bad_string_at_the_end_of_a_batch_counts_in_the_next():
    _, frames = after_feeding([BAD_STRING], untimed(2))
    assert frames.batch.skipped.tolist() == [1]


def test_the_count_of_bad_strings_stops_at_a_whole_frame():
    _, frames = after_feeding([BAD_STRING] * 200 + untimed(1))
    assert frames.batch.skipped.tolist() == [15]


def test_only_the_last_frame_of_each_stream_is_carried_over():
    _, frames = after_feeding(untimed(14, 15, 1, 2) + untimed(7, labelled=3), untimed(3))
    assert places_in(frames) == [{1: 2, 2: 3, 3: 5}, {7: 4}]


def test_the_next_string_is_compared_with_the_last_repeat():
    first = [fdma_string(1, clock=0), fdma_string(1, clock=5), fdma_string(1, clock=9)]
    _, frames = after_feeding(first, [fdma_string(2, clock=20)])
    assert places_in(frames) == [{1: 0, 2: 3}]


def test_carried_strings_stay_one_frame_without_the_repeats_that_linked_them():
    first = [fdma_string(1, clock=0), fdma_string(1, clock=9), fdma_string(2, clock=20)]
    _, frames = after_feeding(first, [fdma_string(3, clock=22)])
    assert places_in(frames) == [{1: 0, 2: 2, 3: 3}]


def test_the_first_new_string_may_start_a_frame():
    _, frames = after_feeding(untimed(15), untimed(1))
    assert places_in(frames) == [{15: 0}, {1: 1}]


def test_without_withholding_there_are_no_heads():
    joiner, _ = after_feeding(untimed(14, 15, 1, 2))
    assert edges_of(joiner) == ([], [2, 3])


def test_the_first_frame_of_each_stream_is_withheld():
    joiner, frames = after_feeding(untimed(7, labelled=3) + untimed(14, 15, 1, 2, 1), withhold=True)
    assert places_in(frames) == [{1: 3, 2: 4}, {1: 5}]
    assert edges_of(joiner) == ([0, 1, 2], [5])


def test_a_first_frame_is_withheld_until_it_ends():
    joiner, frames = after_feeding(untimed(13), untimed(14), untimed(15, 1), withhold=True)
    assert places_in(frames) == [{1: 3}]
    assert edges_of(joiner) == ([0, 1, 2], [3])


def test_the_second_frame_is_not_withheld_when_it_is_the_first_of_a_batch():
    _, frames = after_feeding(untimed(15, 1), untimed(2), withhold=True)
    assert places_in(frames) == [{1: 1, 2: 2}]


def test_a_new_joiner_goes_on_from_adopted_frames():
    joiner = Joiner(FDMA)
    joiner.adopt(batch_of(*untimed(1, 2)))
    assert places_in(joiner.feed(batch_of(*untimed(3), start=2))) == [{1: 0, 2: 1, 3: 2}]


def test_adopted_frames_replace_only_those_of_their_streams():
    joiner, _ = after_feeding(untimed(1) + untimed(1, labelled=3))
    joiner.adopt(batch_of(*untimed(7), start=50))
    assert edges_of(joiner) == ([], [1, 50])


def test_cdma_types_10_to_12_are_a_frame_and_other_types_are_passed_over():
    strings = [cdma_string(10, ts=0), cdma_string(20, ts=3), cdma_string(11, ts=3), cdma_string(12, ts=6)]
    assert joined(*strings, form=L3OC) == [{10: 0, 11: 2, 12: 3}]


def test_a_cdma_stream_is_that_of_the_slot_in_its_strings():
    strings = [cdma_string(10, ts=0), cdma_string(11, ts=3, slot=3), cdma_string(11, ts=3, labelled=9)]
    assert joined(*strings, form=L3OC) == [{10: 0, 11: 2}, {11: 1}]


def test_an_unsound_cdma_string_is_in_no_frame():
    string = cdma_string(11, ts=3)
    with_bad_check = string._replace(status=BAD)
    without_preamble = string._replace(value=string.value % 2**280)
    assert joined(cdma_string(10, ts=0), with_bad_check, without_preamble, form=L3OC) == [{10: 0}]
