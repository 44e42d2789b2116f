import numpy as np
import pytest

import glonav
from glonav.records.spells import spells_of
from tests.integrity.made import START, at, ephemeris, table, time_words
from tests.support.samples import changed, dump, golden, strings

ORIGIN = START.timestamp() - 900  # midnight of UTC


def spells(*heard, slots=None, **keys):
    """For time words that were first and last sent at these minutes: each spell, with its start in minutes."""
    records = [time_words(slot=slot, **keys) for slot in slots or [1] * len(heard)]
    sent, last_sent = ORIGIN + 60 * np.array(heard, float).T
    rows, starts, was_seen = spells_of(table(*records, sent=sent, last_sent=last_sent))
    return list(zip(rows.tolist(), ((starts - ORIGIN) / 60).tolist(), was_seen.tolist(), strict=True))


def test_a_value_starts_when_it_was_first_sent_or_else_at_its_epoch():
    assert spells((40, 50)) == [(0, 40, False)]
    assert spells((np.nan, np.nan)) == spells((40, 50), message="L3OC") == [(0, 15, False)]


def test_a_new_value_starts_with_its_half_hour_unless_the_old_one_was_heard_there():
    assert spells((70, 80), (5, 59.5)) == [(0, 60, False), (1, 5, False)]
    assert spells((70, 80), (5, 60)) == [(0, 70, True), (1, 5, False)]


def test_the_values_of_other_senders_make_no_difference():
    assert spells((5, 100), (70, 80), slots=[1, 2]) == [(0, 5, False), (1, 70, False)]


def test_a_value_that_comes_back_has_a_second_spell():
    assert spells((5, 100), (70, 80)) == [(0, 5, False), (1, 70, True), (0, 80.5, True)]


def test_it_comes_back_after_each_of_several_others():
    starts = [(0, 5, False), (1, 40, True), (2, 70, True), (0, 50.5, True), (0, 80.5, True)]
    assert spells((5, 100), (40, 50), (70, 80)) == starts
    assert spells((5, 100), (40, 69.5), (70, 80))[3:] == [(0, 80.5, True)]
    assert spells((5, 100), (40, 90), (70, 80))[3:] == [(0, 90.5, True), (1, 80.5, True)]


def test_a_stored_value_starts_with_its_own_frame():
    times = [time_words(ns=ns, frame_time=at(hours)) for ns, hours in ((1, 0), (2, 1.1))]
    clock = glonav.read(golden(ephemeris(1), *times)).clock("R01")
    assert [round(clock.correct(at(hours), "utc").glonass_to_utc * 1e9) for hours in (1.05, 1.15)] == [1, 2]


@pytest.mark.parametrize("numbers", [range(1, 6), (3, 4, 5)], ids=["t_k", "tags"])
@pytest.mark.parametrize("upload", ["12:05:00", "12:25:30", "12:30:00"])
def test_each_reading_gets_the_tau_c_that_was_sent_at_its_time(numbers, upload):
    sent = [string for string in strings(duration=3600) if string.type in numbers]
    is_new = [string.type == 5 and f"{string.time:%H:%M:%S}" >= upload for string in sent]
    heard = [changed(string, tau_c=2**-26) if new else string for string, new in zip(sent, is_new, strict=True)]
    clock = glonav.read(dump(heard)).clock("R02")
    readings = np.datetime64(f"2024-01-01T{upload}") + np.array([-290, -1, 1, 1700]).astype("m8[s]")
    old = sent[len(numbers) - 1].fields["tau_c"]
    assert clock.correct(readings, "utc").glonass_to_utc.tolist() == [old, old, 2**-26, 2**-26]
    assert repr(clock) == "<Clock of R02: 2 t_b>"


def test_a_change_far_from_every_t_b_leaves_each_with_the_words_of_its_own_time():
    times = [time_words(ns=ns, frame_time=at(hours)) for ns, hours in ((1, 0), (2, 5), (3, 5.1))]
    clock = glonav.read(golden(ephemeris(1), *times)).clock("R01")
    assert clock.correct(at(1), "utc").glonass_to_utc == pytest.approx(1e-9, abs=1e-15)
