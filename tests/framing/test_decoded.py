import struct
from datetime import date
from math import degrees, inf, nan, pi

import numpy as np
import pytest

from glonav.framing import decoded
from glonav.framing.counts import Counts
from glonav.records.codes import MessageCode, OriginCode

PLACE = 40
TOY = decoded.message(8, ("count", 0, "<u2"), ("value", 4, "<f4"))
VECTOR = np.zeros((1, 3))
EPHEMERIS = {
    "slot": 2,
    "t_b": 900,
    "tau": 0,
    "gamma": 0,
    "position": VECTOR,
    "velocity": VECTOR,
    "acceleration": VECTOR,
}
ALMANAC = dict.fromkeys(("tau_a", "node_longitude", "delta_i", "eccentricity", "perigee", "period_rate"), 0.0)
ALMANAC |= {"slot": 2, "t_lambda": 600, "delta_t": -2656}


def heard(**columns):
    return decoded.places_of(np.array([PLACE]), **columns)


def ephemeris(counts=None, **words):
    return decoded.ephemerides(heard(), counts or Counts(), **EPHEMERIS | words)


def almanac(counts=None, **words):
    return decoded.almanacs(heard(), counts or Counts(), **ALMANAC | words)


def cell(table, name):
    """The one cell of a column, or None for NaN."""
    value = table[name].item()
    return None if np.isnan(value) else value


def fields_in(table, body):
    fields = decoded.fields_of(table, np.frombuffer(body, np.uint8).reshape(1, -1))
    return {name: cell(fields, name) for name in fields}


def day(text):
    return (date.fromisoformat(text) - date(1970, 1, 1)).days


def test_the_fields_of_a_message_are_read_at_their_offsets():
    assert fields_in(TOY, struct.pack("<H2xf", 513, -1.5)) == {"count": 513, "value": -1.5}


def test_a_short_body_is_filled_with_zeros_and_a_long_one_is_cut():
    assert fields_in(TOY, b"\x07") == {"count": 7, "value": 0}
    assert fields_in(TOY, struct.pack("<H2xfI", 7, 1.5, 9)) == {"count": 7, "value": 1.5}


@pytest.mark.parametrize(("value", "read"), [(9.9e14, 9.9e14), (1e15, None), (-1e15, None), (inf, None)])
def test_an_absurdly_large_field_is_no_number(value, read):
    assert fields_in(decoded.message(8, ("value", 0, "<f8")), struct.pack("<d", value)) == {"value": read}


def test_a_signalling_nan_is_read_without_a_warning():
    assert fields_in(TOY, struct.pack("<II", 0, 0x7F800001))["value"] is None


def test_bits_are_counted_from_the_lowest():
    flags = np.array([0b110100, 0b001011, nan])
    assert decoded.bits(flags, 2).tolist() == [1, 0, 0]
    assert decoded.bits(flags, 3, width=2).tolist() == [2, 1, 0]


def test_an_accuracy_within_a_centimetre_of_a_code_gives_its_f_t():
    found = decoded.accuracy_index(np.array([1, 2.5, 512, 4.009, 3.991, 4.011, 3, nan]))
    np.testing.assert_array_equal(found, [0, 2, 14, 3, 3, nan, nan, nan])


def test_a_row_keeps_how_it_was_heard_and_is_of_the_receiver():
    table = decoded.ephemerides(heard(utc=7000), Counts(), **EPHEMERIS)
    found = [cell(table, name) for name in ("first", "last", "utc", "message", "origin")]
    assert found == [PLACE, PLACE, 7000, MessageCode.FDMA, OriginCode.RECEIVER]


def test_a_measured_word_is_rounded_to_the_broadcast_lsb():
    assert cell(ephemeris(tau=2.4 * 2**-30), "tau") == 2 * 2**-30
    assert cell(ephemeris(tau=-2.6 * 2**-30), "tau") == -3 * 2**-30


def test_a_word_that_rounds_to_zero_has_no_sign():
    assert str(cell(ephemeris(tau=-1e-12), "tau")) == "0.0"


def test_a_vector_is_rounded_and_split_into_its_components():
    table = ephemeris(position=np.array([[1000.1, 2000.0, -0.5]]))
    assert [cell(table, axis) for axis in "xyz"] == [1000, 2000, -1000 / 2048]


def test_t_b_and_counts_are_not_rounded_so_that_wrong_ones_show():
    table = ephemeris(t_b=901, e_n=1.5)
    assert (cell(table, "t_b"), cell(table, "e_n")) == (901, 1.5)


def test_an_impossible_channel_is_kept_for_a_rule_to_judge():
    assert cell(ephemeris(channel=99), "channel") == 99


def test_a_filler_is_not_known():
    np.testing.assert_array_equal(decoded.unless_filler(np.array([0, 1, 255]), (0, 255)), [np.nan, 1, np.nan])


@pytest.mark.parametrize(
    ("text", "is_kept"), [("1995-12-31", False), ("1996-01-01", True), ("2115-12-31", True), ("2116-01-01", False)]
)
def test_a_day_is_from_1996_to_the_start_of_the_last_block(text, is_kept):
    assert cell(ephemeris(day=day(text)), "day") == (day(text) if is_kept else None)


@pytest.mark.parametrize("slot", [1, 63])
def test_slots_1_to_63_are_satellites(slot):
    counts = Counts()
    assert cell(ephemeris(counts, slot=slot), "slot") == slot
    assert counts.details == []


@pytest.mark.parametrize("slot", [0, 64, 2.5, nan])
def test_a_record_of_any_other_slot_is_one_loss(slot):
    counts = Counts()
    assert not ephemeris(counts, slot=slot, tau=nan)
    assert counts.details == [(PLACE, "receiver's record of an unknown satellite")]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (ephemeris, {"t_b": nan}),
        (ephemeris, {"velocity": np.array([[0, nan, 0]])}),
        (almanac, {"delta_i": nan}),
        (almanac, {"t_lambda": nan}),
    ],
)
def test_a_record_that_lacks_a_needed_word_is_a_loss(make, words):
    counts = Counts()
    assert not make(counts, **words)
    assert counts.details == [(PLACE, "receiver's record with a word that is no number")]


@pytest.mark.parametrize(
    ("words", "healthy"),
    [({}, True), ({"b_n": 3, "l_n": 0}, True), ({"b_n": 4}, False), ({"l_n": 1}, False), ({"healthy": False}, False)],
)
def test_health_is_the_receivers_or_else_that_of_b_n_and_l_n(words, healthy):
    assert cell(ephemeris(**words), "healthy") == healthy


def test_t_k_is_kept_as_a_lead_from_t_b_across_midnight():
    table = ephemeris(t_k=np.array([86370]))
    assert (cell(table, "lead"), cell(table, "last_lead")) == (-930, -930)
    assert cell(ephemeris(), "lead") is None


@pytest.mark.parametrize(("model", "f_t"), [(0, None), (1, 0)])
def test_the_zeros_of_a_first_generation_satellite_are_no_words(model, f_t):
    assert cell(ephemeris(model=model, f_t=0), "f_t") == f_t


def test_an_almanac_gets_the_nominal_inclination_and_period_added():
    table = almanac(delta_i=pi / 64)
    assert cell(table, "period") == 40544
    assert degrees(cell(table, "inclination")) == pytest.approx(63 + 180 / 64, abs=1e-12)


@pytest.mark.parametrize(("t_lambda", "delta_t", "count"), [(0, 0, 0), (600, 0, 1), (0, -2656, 1)])
def test_an_almanac_with_zeros_for_both_times_is_empty_and_no_loss(t_lambda, delta_t, count):
    counts = Counts()
    assert len(almanac(counts, t_lambda=t_lambda, delta_t=delta_t)) == count
    assert counts.details == []


@pytest.mark.parametrize(("day_number", "tau_c", "count"), [(1, 0.0, 1), (0, 0.0, 0), (nan, 0.0, 0), (1, nan, 0)])
def test_time_parameters_need_a_day_number_and_tau_c(day_number, tau_c, count):
    assert len(decoded.times(heard(), day_number=day_number, tau_c=tau_c)) == count
