from datetime import UTC, datetime

import numpy as np
import pytest

from glonav.bits.packed import to_ints
from glonav.framing.batch import OneString, Status, join_batches, to_batches
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader, checked, gps_seconds, gps_to_utc, well_formed
from glonav.layouts.catalogue import BY_LENGTH
from tests.framing.bit_strings import CDMA, cdma, fdma, flipped
from tests.framing.toys import record_places, records_at, string_places


class Minimal(Reader):
    def feed(self, data):
        return []

    def close(self):
        return ["the last"]


def batch_of(*values, length=85, slot=5):
    """Return these strings at the places 10, 20 and so on."""
    strings = [OneString(length, value, 10 * row, slot) for row, value in enumerate(values, 1)]
    return to_batches(strings)[0]


def check(batch, repair=False):
    counts = Counts()
    checked([batch], counts, repair)
    return counts


def seconds_from_1970(text):
    return int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp())


def test_a_reader_starts_at_byte_0_unless_it_is_told_a_place():
    assert Minimal(Counts()).position == 0
    reader = Minimal(Counts(), 70)
    assert (reader.position, reader.covered, reader.leftover) == (70, 70, b"")


def test_a_pause_is_the_end_unless_the_next_file_may_go_on():
    reader = Minimal(Counts())
    assert reader.pause() == ["the last"]
    reader.splits = True
    assert reader.pause() == []


def test_by_default_any_input_is_worth_a_trial_reading():
    assert Minimal.recognises(b"anything")
    assert not Minimal.known_by_its_start
    assert Minimal.contents(b"anything") == []


def test_one_sound_string_proves_a_container_and_a_bad_one_does_not():
    assert Minimal.convincing(check(batch_of(fdma())))
    assert not Minimal.convincing(check(batch_of(flipped(fdma(), 20))))


def test_gps_week_2048_began_on_7_april_2019():
    assert gps_seconds(2048, 5) == seconds_from_1970("2019-04-07T00:00:05")
    assert gps_seconds(np.array([0]), np.array([1])).tolist() == [seconds_from_1970("1980-01-06T00:00:01")]


@pytest.mark.parametrize(
    ("gps", "utc"), [("2017-01-01T00:00:16", "2016-12-31T23:59:59"), ("2017-01-01T00:00:18", "2017-01-01T00:00:00")]
)
def test_gps_time_leads_utc_by_17_seconds_before_2017_and_by_18_after(gps, utc):
    assert gps_to_utc(seconds_from_1970(gps)) == seconds_from_1970(utc)


def test_a_sound_string_is_ok_and_no_loss():
    batch = batch_of(fdma())
    counts = check(batch)
    assert batch.status.tolist() == [Status.OK]
    assert (counts.details, counts.errors) == ([], [])


def test_a_wrong_bit_makes_a_string_bad_and_it_is_kept_as_it_came():
    values = [fdma(), flipped(fdma(), 20)]
    counts = Counts()
    [batch] = checked([batch_of(*values)], counts, repair=False)
    assert batch.status.tolist() == [Status.OK, Status.BAD]
    assert to_ints(batch.packed, 85) == values
    assert counts.details == [(20, "failed check bits")]
    assert counts.errors == [(20, "FDMA", 5)]


@pytest.mark.parametrize(("length", "value", "bit"), [(85, fdma(), 1), (85, fdma(), 85), (300, cdma(300), 200)])
def test_a_repair_puts_one_wrong_bit_right_and_notes_which(length, value, bit):
    batch = batch_of(value, flipped(value, bit), length=length)
    counts = check(batch, repair=True)
    assert batch.status.tolist() == [Status.OK, Status.CORRECTED]
    assert batch.mended.tolist() == [0, bit]
    assert to_ints(batch.packed, length) == [value, value]
    assert (counts.details, counts.errors) == ([], [])


def test_two_wrong_bits_are_not_repaired():
    batch = batch_of(flipped(fdma(), 20, 30), flipped(fdma(), 20))
    counts = check(batch, repair=True)
    assert batch.status.tolist() == [Status.BAD, Status.CORRECTED]
    assert batch.mended.tolist() == [0, 20]
    assert counts.details == [(10, "failed check bits")]


def test_a_string_that_came_without_check_bits_stays_unchecked():
    [batch] = to_batches([OneString(85, fdma(), 1, status=Status.UNCHECKED)])
    assert check(batch).strings == {("FDMA", 0, Status.UNCHECKED): 1}


def test_only_10000_bad_strings_are_listed():
    counts = Counts()
    counts.errors = [(0, "FDMA", 0)] * 9_999
    bad = flipped(fdma(), 20)
    checked([batch_of(bad, bad), batch_of(bad)], counts, repair=False)
    assert counts.errors[9_999:] == [(10, "FDMA", 5)]
    assert counts.losses == {"failed check bits": 3}


def test_strings_are_counted_by_message_slot_and_status():
    batch = join_batches([batch_of(fdma(), fdma(), flipped(fdma(), 20), slot=63), batch_of(fdma(), slot=0)])
    counts = Counts()
    checked([batch, batch_of(cdma(250), length=250)], counts, repair=False)
    assert counts.strings == {
        ("FDMA", 0, Status.OK): 1,
        ("FDMA", 63, Status.OK): 2,
        ("FDMA", 63, Status.BAD): 1,
        ("L1OC", 5, Status.OK): 1,
    }


@pytest.mark.parametrize(
    ("idle", "number", "expected"), [(0, 0, False), (0, 1, True), (0, 15, True), (1, 0, False), (1, 1, False)]
)
def test_an_fdma_string_has_an_idle_bit_of_zero_and_a_number_from_1_to_15(idle, number, expected):
    batch = batch_of(fdma(number, idle=idle))
    assert well_formed(batch, BY_LENGTH[85]).tolist() == [expected]


@pytest.mark.parametrize("length", CDMA)
def test_a_cdma_string_starts_with_its_preamble(length):
    batch = batch_of(cdma(length), flipped(cdma(length), length), length=length)
    assert well_formed(batch, BY_LENGTH[length]).tolist() == [True, False]


@pytest.mark.parametrize(
    ("length", "sound", "cause"), [(85, fdma(), "string 0 or a wrong idle bit"), (300, cdma(300), "wrong preamble")]
)
def test_all_zeros_pass_the_check_but_are_lost(length, sound, cause):
    assert check(batch_of(sound, 0, length=length)).details == [(20, cause)]


def test_a_string_that_is_both_bad_and_impossible_is_lost_once():
    assert check(batch_of(flipped(fdma(), 85))).losses == {"failed check bits": 1}


@pytest.mark.parametrize(
    ("window", "kept"),
    [(range(10, 31), [10, 20, 30]), (range(11, 31), [20, 30]), (range(10, 30), [10, 20]), (range(11, 30), [20])],
)
def test_only_strings_and_records_in_the_window_are_kept_and_counted(window, kept):
    counts = Counts(window)
    found = checked([batch_of(fdma(), fdma(), fdma()), records_at(10, 20, 30)], counts, repair=False)
    assert string_places(found) == record_places(found) == kept
    assert counts.strings.total() == counts.records == len(kept)


def test_nothing_empty_is_passed_on():
    assert checked([batch_of(fdma()), records_at(10), records_at()], Counts(range(5)), repair=False) == []
