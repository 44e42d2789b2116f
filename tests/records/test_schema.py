from dataclasses import replace
from datetime import UTC, datetime

import pytest

import glonav
from glonav.layouts.catalogue import L3OC, find_word
from glonav.records.kinds import COMMON_KEYS, KINDS
from glonav.records.objects import values_of
from glonav.records.stages import data_words
from tests.support.records import clock, ephemeris, later, table
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, dump, strings


def test_equality_and_hash_leave_out_where_a_record_is_from_and_what_confirms_it():
    plain, known = ephemeris(), ephemeris(origin="strings", confirmed_by=("repeats",))
    assert (plain == known, hash(plain) == hash(known)) == (True, True)
    assert plain != replace(plain, copies=2)


@pytest.mark.parametrize("make", [ephemeris, clock])
def test_a_record_made_by_hand_was_heard_once_and_is_sound(make):
    record = make()
    assert (record.copies, record.repaired, record.beta) == (1, 0, 0.0)
    assert (record.healthy, record.inferred, record.suspect, record.confirmed_by) == (True, False, None, ())


@pytest.mark.parametrize(
    ("message", "f_t", "metres"),
    [("FDMA", 0, 1.0), ("FDMA", 14, 512.0), ("FDMA", 15, None), ("FDMA", -1, None), ("L3OC", -15, 0.01)],
)
def test_the_accuracy_that_f_t_stands_for(message, f_t, metres):
    assert (ephemeris(message=message, f_t=f_t).accuracy, ephemeris(f_t=None).accuracy) == (metres, None)


@pytest.mark.parametrize(
    ("p1", "seconds"), [(0, 0), (1, 1800), (2, 2700), (3, 3600), (None, None), (4, None), (-1, None)]
)
def test_the_interval_that_p1_stands_for(p1, seconds):
    assert ephemeris(p1=p1).interval == seconds


@pytest.mark.parametrize(
    ("epoch", "date"),
    [
        (datetime(2023, 12, 31, 20, 45, tzinfo=UTC), (7, 1461, 85500)),
        (datetime(2023, 12, 31, 21, 15, tzinfo=UTC), (8, 1, 900)),
    ],
)
def test_n4_n_t_and_t_b_are_those_of_moscow(epoch, date):
    record = ephemeris(epoch=epoch)
    assert (record.n4, record.n_t, record.t_b) == date


def test_t_k_is_the_moscow_time_of_the_first_frame():
    assert (ephemeris(frame_time=later(-870)).t_k, ephemeris().t_k) == (15 * 3600 + 30, None)


def test_the_reference_point_goes_with_the_message():
    assert [ephemeris(message=name).reference_point for name in ("FDMA", "L1OC")] == ["phase centre", "centre of mass"]


def test_a_large_whole_number_stays_exact():
    assert values_of(table(ephemeris(e_n=123456789), ephemeris(e_n=None)), "e_n") == [123456789, None]


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_each_word_has_the_unit_of_its_bit_table(kind):
    words = {name: find_word("L3OC", name) or find_word("FDMA", name) for name in kind.words}
    units = {name: place[1].si_unit for name, place in words.items() if place}
    assert units == {name: kind[name].unit for name in units}
    assert set(kind.words) - set(units) <= {"channel", "healthy", "t_b_source", "inclination", "period", "step"}


def rare_types(type_10):
    """Types 16, 31 and 32, which the simulation does not send, with 1 in each word of their payload."""
    service = {name: type_10.fields[name] for name in ("slot", "h_j", "l_j", "p1", "p2", "kp", "a", "ts")}
    for number in 16, 31, 32:
        payload = {word.name: word.scale for word in data_words(L3OC.by_type[number])}
        yield replace(type_10, hex=glonav.encode_string(payload | service | {"type": number}, "L3OC"))


def test_strings_fill_every_word_of_every_kind():
    """A key that is declared, but that nothing fills, would be None without a word."""
    type_10 = strings("L3OC")[0]
    clocks_alone = dump([*strings()[1:4], type_10])
    logs = ALL_MESSAGES, LEAP_SECOND, clocks_alone, dump([type_10, *rare_types(type_10)])
    records = [record for log in logs for record in glonav.read(log).records]
    filled = {(record.kind, name) for record in records for name, value in vars(record).items() if value is not None}
    declared = {(kind.name, key.name) for kind in KINDS for key in kind.stored_keys if key.name not in COMMON_KEYS}
    assert declared - filled == set()
