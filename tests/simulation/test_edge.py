from collections import defaultdict
from dataclasses import asdict
from functools import cache

import numpy as np
import pytest

import glonav
from glonav.bits.field import RESERVED, SM
from glonav.layouts.catalogue import layouts_of
from tests.support import oracle
from tests.support.samples import MESSAGES, STATION
from tests.support.transcription_checks import RANGE_ROUNDING


@cache
def scene(message):
    """The stream, and its text."""
    stream = glonav.simulate(edge=True, messages=message)
    return stream, stream.text()


@pytest.mark.parametrize("message", MESSAGES)
def test_every_word_varies_and_each_signed_one_has_both_signs(message):
    columns = glonav.read_fields(scene(message)[1])
    values = defaultdict(list)
    for layout in layouts_of(message):
        for field in layout.fields:
            if layout.name in columns and field.fixed is None:
                values[field.name, field.coding].append(columns[layout.name][field.name])
    assert len(columns) == 9
    constant = {name for (name, _), own in values.items() if len(set(np.concatenate(own).tolist())) == 1}
    signed = {name: np.concatenate(own) for (name, coding), own in values.items() if coding == SM}
    one_sided = {name for name, own in signed.items() if not own.min() < 0 < own.max()}
    assert any(coding == RESERVED for _, coding in values)
    if message == "FDMA":  # no real orbit has 63 degrees or 12 hours
        assert (constant, one_sided) == (set(), {"delta_i", "delta_t", "ut1_utc"})
    else:  # only orbit type 0 is defined, and UTC is behind TAI
        assert (constant, one_sided) == ({"orbit_type"}, {"utc_tai", "ut1_utc"})


@pytest.mark.parametrize("message", MESSAGES)
def test_every_word_is_within_the_range_of_its_icd(message):
    lines = scene(message)[1].decode().splitlines()[1::211]
    length = oracle.LENGTHS[message]
    for text in (line.split()[-1] for line in lines):
        string = int(text, 16) >> (2 if message == "L1OC" else 0)  # a dump has CDMA left-aligned
        assert oracle.is_sound(string, length)
        number = string >> 80
        if message == "FDMA" and number >= 14:
            continue
        for row, value in oracle.rows_and_values(oracle.table_of(message, string, length), string):
            if row.limits:
                low, high = row.limits
                assert min(low, low * RANGE_ROUNDING) <= value <= high * RANGE_ROUNDING, row.name


@pytest.mark.parametrize("message", MESSAGES)
def test_it_decodes_to_what_went_in_and_nothing_is_suspect(message):
    stream, text = scene(message)
    nav = glonav.read(text)
    assert [record.suspect for record in nav.records if record.suspect] == []
    assert nav.summary.events == ()
    for sent, heard in zip(stream.ephemerides, nav.ephemerides, strict=True):
        given = {key: value for key, value in asdict(sent).items() if value is not None}
        for key in "copies", "confirmed_by":
            del given[key]
        assert given.items() <= asdict(heard).items()
    assert {record.sat for record in nav.ephemerides if not record.healthy} == {"R07", "R14"}


def test_p2_is_free_only_where_p1_leaves_it_so():
    assert {(record.p1, record.p2) for record in scene("FDMA")[0].ephemerides} == {(0, 0), (1, 1)}


def test_ps_leads_to_the_next_type_10():
    strings = list(glonav.read_strings(glonav.simulate(edge=True, messages="L3OC", sats=1, duration=48).text()))
    assert [(index, string.fields["ps"]) for index, string in enumerate(strings) if string.type == 10] == [
        (0, 4),
        (4, 5),
        (9, 6),
        (15, 4),
    ]


def test_a_satellite_sends_the_same_whoever_else_does_and_the_seed_changes_it():
    alone, among, other = (
        glonav.simulate(edge=True, duration=30, sats=sats, seed=seed).ephemerides[-1]
        for sats, seed in ((9, 0), ((1, 9), 0), (9, 1))
    )
    assert alone == among
    assert alone.delta_tau != other.delta_tau


def test_with_a_start_or_on_request_no_leap_second_is_added():
    assert not glonav.read(glonav.simulate(edge=True, duration=150, sats=1, leap_second=0).text()).leap_seconds
    stream = glonav.simulate(edge=True, start="2024-03-31T23:58", sats=1)
    assert repr(stream).endswith("2024-04-01T00:03:00Z>")
    assert not glonav.read(stream.text()).leap_seconds


def test_the_clocks_of_a_long_stream_stay_within_their_range():
    taus = [record.tau for record in glonav.simulate(edge=True, duration="40d", sats=range(1, 7)).ephemerides]
    assert max(map(abs, taus)) < 1.5e-3


def test_it_takes_no_input(cli):
    ran = cli("simulate", STATION, "--edge", "-o", "-")
    assert (ran.status, "takes no input" in ran.err) == (2, True)
