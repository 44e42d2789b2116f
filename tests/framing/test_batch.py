import numpy as np
import pytest

from glonav.framing import batch as module
from glonav.framing.batch import (
    COLUMNS,
    NO_CHANNEL,
    NO_TIME,
    STATUS_NAMES,
    Batch,
    OneString,
    Signal,
    Status,
    channels_of,
    in_order,
    is_channel,
    join_batches,
    known_slot,
    make_batch,
    to_batches,
)

NOT_KNOWN = {
    "place": 0,
    "slot": 0,
    "channel": NO_CHANNEL,
    "signal": Signal.UNKNOWN,
    "frame": 0,
    "clock": NO_TIME,
    "utc": NO_TIME,
    "status": Status.OK,
    "skipped": 0,
    "mended": 0,
}


def batch_at(*places, length=85, **columns):
    """Return a batch whose strings hold their own place, so that a test can see that the rows stay together."""
    packed = np.array([[place, 0] for place in places], np.uint64)
    return make_batch(length, packed, place=places, **columns)


def first_row(batch):
    return {name: getattr(batch, name)[0] for name in COLUMNS}


def test_every_field_but_the_strings_is_a_declared_column():
    assert Batch._fields == ("length", "packed", *COLUMNS)
    assert all(column.meaning for column in COLUMNS.values())


def test_a_column_that_is_not_given_is_not_known():
    assert first_row(make_batch(85, np.zeros((1, 2), np.uint64))) == NOT_KNOWN


def test_a_single_string_has_the_same_values_for_not_known():
    [batch] = to_batches([OneString(85, 1, place=0)])
    assert first_row(batch) == NOT_KNOWN


def test_a_misspelt_column_is_an_error():
    with pytest.raises(TypeError, match=r"no column 'chanel'.*channel"):
        batch_at(1, chanel=3)


def test_a_column_of_the_wrong_size_is_an_error():
    with pytest.raises(ValueError, match="shape"):
        batch_at(1, 2, 3, slot=[1, 2])


def test_one_value_stands_for_a_whole_column():
    assert batch_at(1, 2, slot=7).slot.tolist() == [7, 7]


def test_places_times_and_bit_numbers_are_kept_exactly():
    batch = batch_at(2**53 + 1, clock=2**53 + 1, utc=2**53 + 1, mended=400)
    assert batch.place.tolist() == batch.clock.tolist() == batch.utc.tolist() == [2**53 + 1]
    assert batch.mended.tolist() == [400]


def test_no_time_is_far_before_any_time_and_differences_from_it_do_not_overflow():
    assert -(2**62) < NO_TIME < -(2**50)


def test_no_channel_is_not_a_channel():
    assert not -7 <= NO_CHANNEL <= 13


def test_each_status_has_its_name_in_the_output():
    assert [STATUS_NAMES[status] for status in Status] == [status.name.lower() for status in Status]
    assert len(Status) == 4


def test_the_code_of_a_signal_is_its_band():
    assert list(Signal) == [0, 1, 2]
    assert (Signal.L1, Signal.L2) == (1, 2)


@pytest.mark.parametrize("name", ["L1", "L2", "OK", "CORRECTED", "BAD", "UNCHECKED"])
def test_a_short_name_is_the_member_of_that_name(name):
    assert getattr(module, name).name == name


@pytest.mark.parametrize("rows", [[True, False, True], [0, 2]], ids=["mask", "numbers"])
def test_take_picks_the_same_rows_of_every_column(rows):
    taken = batch_at(10, 20, 30, slot=[1, 2, 3]).take(np.array(rows))
    assert (taken.length, taken.size) == (85, 2)
    assert taken.packed.tolist() == [[10, 0], [30, 0]]
    assert taken.slot.tolist() == [1, 3]


def test_single_strings_make_one_batch_for_each_length():
    strings = [OneString(85, 1, place=3), OneString(250, 1, place=2), OneString(85, 1, place=1)]
    batches = to_batches(strings)
    assert [(batch.length, batch.place.tolist()) for batch in batches] == [(85, [3, 1]), (250, [2])]


def test_each_field_of_a_single_string_reaches_its_column():
    given = {"place": 9, "slot": 8, "channel": -7, "signal": 2, "frame": 5, "clock": 6, "utc": 4, "status": 3}
    [batch] = to_batches([OneString(85, 1 << 84 | 1, **given)])
    assert first_row(batch) == NOT_KNOWN | given
    assert batch.packed.tolist() == [[1 << 63, 1 << 43]]


def test_joined_batches_keep_their_order():
    joined = join_batches([batch_at(5, 6), batch_at(1)])
    assert joined.place.tolist() == joined.packed[:, 0].tolist() == [5, 6, 1]


def test_a_lone_batch_is_not_copied():
    batch = batch_at(1, 2)
    assert join_batches([batch]) is batch
    assert in_order([batch])[0] is batch


def test_batches_of_one_length_are_merged_by_place():
    fdma, cdma = in_order([batch_at(1, 5), batch_at(2, length=125), batch_at(3)])
    assert fdma.place.tolist() == fdma.packed[:, 0].tolist() == [1, 3, 5]
    assert cdma.place.tolist() == [2]


def test_strings_at_one_place_keep_their_order():
    [merged] = in_order([batch_at(*[7] * 40, slot=range(40)), batch_at(1, slot=50)])
    assert merged.slot.tolist() == [50, *range(40)]


@pytest.mark.parametrize(("given", "known"), [(-1, 0), (0, 0), (1, 1), (63, 63), (64, 0)])
def test_a_slot_is_from_1_to_63(given, known):
    assert known_slot(given) == known
    assert known_slot(np.array([given])).tolist() == [known]


def test_an_absurd_number_is_no_slot():
    assert known_slot(10**30) == 0


def test_a_channel_is_from_minus_7_to_13():
    assert is_channel(np.array([-8, -7, 13, 14])).tolist() == [False, True, True, False]


def test_a_containers_channel_loses_its_offset_and_only_a_filler_is_unknown():
    numbers = np.array([0, 106, 255, 65535], np.uint16)
    assert channels_of(numbers, 7, fillers=(255,)).tolist() == [-7, 99, NO_CHANNEL, 32767]
