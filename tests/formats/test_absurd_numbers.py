"""An absurd number in any numeric field of any text format gives a clear error, a counted loss or a suspect record.

Each field gets one absurd number, chosen by a seed. With GLONAV_EVERY_NUMBER=1 it gets them all, and so do the fields
of every kind of record. That takes some minutes.
"""

import dataclasses
import json
import math
import os
import random
import warnings
from contextlib import contextmanager
from typing import NamedTuple

import pytest

import glonav
from glonav.formats.catalogue import CONTAINERS
from glonav.formats.rtcm.writer import write_rtcm
from glonav.formats.written import Written
from glonav.navigation import dataset_of
from tests.support import rtcm, text_samples
from tests.support.messages import ABSURD_NUMBERS
from tests.support.samples import NOON, golden

EVERY_NUMBER = bool(os.environ.get("GLONAV_EVERY_NUMBER"))
NUMBERS = ABSURD_NUMBERS | {"NaN": "NaN", "Infinity": "Infinity", "1e-400": "1e-400", "-1": "-1", "0": "0"}
# Any other format in the catalogue is text, and needs a sample.
BINARY = {
    "skytraq",
    "hemisphere",
    "npy",
    "ubx",
    "sbf",
    "novatel",
    "rtcm",
    "greis",
    "sbp",
    "nvs",
    "packed-bits",
    "packed-bits-lsb",
}
INPUTS = text_samples.inputs() | (text_samples.inputs_of_every_kind() if EVERY_NUMBER else {})
# No word of any record is as large as this, in SI.
TOO_LARGE = 1e9
LONGEST_MESSAGE = 500


class Change(NamedTuple):
    """A file with an absurd number in one field. `number` is a key of `NUMBERS`."""

    number: str
    place: str
    data: bytes


def changes_of(sample):
    """Yield a `Change` for each field of the sample."""
    assert sample.fields
    seeded = random.Random(sample.container)
    for field in sample.fields:
        start, stop = field
        before = sample.target[max(start - 30, 0) : start]
        place = f"for {sample.target[start:stop]!r} after {before!r}"
        numbers = list(NUMBERS) if EVERY_NUMBER else [seeded.choice(list(NUMBERS))]
        for number in numbers:
            yield Change(number, place, sample.with_number(field, NUMBERS[number]))


@contextmanager
def only_clear_errors(change):
    """Let a short `GlonavError` pass. Anything else fails the test, and so does a warning that is not glonav's own."""
    description = f"{change.number} {change.place}"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", glonav.GlonavWarning)
        try:
            yield
        except glonav.GlonavError as error:
            assert len(str(error)) < LONGEST_MESSAGE, description
        except Exception as error:
            error.add_note(description)
            raise


def read(sample, data):
    return glonav.read(data, container=sample.container, near=NOON, use="all")


def names_of(nav):
    return {(record.kind, record.sat, record.message, record.epoch) for record in nav.records}


def complaints_of(nav):
    summary = nav.summary
    return {*summary.losses, *summary.failures, *summary.warnings}


def numbers_in(record):
    """Yield every number of a record or of any other dataclass, with the components of its vectors."""
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        for part in value if isinstance(value, tuple) else [value]:
            if isinstance(part, int | float):
                yield part


def refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


def assert_can_be_printed(nav):
    for record in nav.records:
        assert repr(record).startswith(type(record).__name__)
    lines = golden(*nav.records).splitlines()
    assert len([json.loads(line, parse_constant=refuse) for line in lines]) == len(nav.records)
    for complaint in complaints_of(nav):
        assert len(complaint) < LONGEST_MESSAGE


def assert_nothing_absurd_is_trusted(nav):
    for record in nav.records:
        if not record.suspect:
            assert all(abs(number) < TOO_LARGE for number in numbers_in(record)), record


def test_every_format_of_text_has_a_sample():
    assert {sample.container for sample in INPUTS.values()} == CONTAINERS.keys() - BINARY


@pytest.mark.parametrize("name", INPUTS)
def test_an_absurd_number_in_the_input_is_never_trusted_and_costs_no_other_record(name):
    sample = INPUTS[name]
    sound = read(sample, sample.whole)
    assert sound.records
    assert not sound.summary.rejected
    others = set() if sample.is_shared else names_of(read(sample, sample.without_target)) & names_of(sound)
    assert others or sample.is_shared

    for change in changes_of(sample):
        with only_clear_errors(change):
            nav = read(sample, change.data)
            assert_can_be_printed(nav)
            assert_nothing_absurd_is_trusted(nav)
            assert others <= names_of(nav)
            # A zero may be a receiver's way to say "not heard yet", or the number of another message.
            if len(nav.records) < len(sound.records) and change.number != "0":
                assert complaints_of(nav) - complaints_of(sound), "a record is lost without a word"
            if sample.container == "jsonl":
                packets = b"".join(write_rtcm(dataset_of(nav).used, Written()))
                assert 24 in [message["slot"] for message in rtcm.messages_in(packets)]


@pytest.mark.parametrize("name", text_samples.references())
def test_an_absurd_number_in_a_reference_gives_an_error_or_a_comparison_that_can_be_printed(name):
    sample = text_samples.references()[name]
    nav = glonav.read(golden(*text_samples.ephemerides()))
    sound = glonav.check(nav, sample.whole)
    assert (sound.differences, sound.compared) == ((), 3)

    for change in changes_of(sample):
        with only_clear_errors(change):
            comparison = glonav.check(nav, change.data)
            assert "records compared" in str(comparison)
            assert comparison.compared >= 2
            for difference in comparison.differences:
                assert all(map(math.isfinite, numbers_in(difference))), difference


def test_an_absurd_number_in_sp3_gives_an_error_or_figures_that_are_not_absurd():
    sample = text_samples.precise_orbits()
    nav = glonav.read(golden(*text_samples.ephemerides()))
    assert glonav.accuracy(nav, sample.whole)[-1].orbit_95 < 0.001

    for change in changes_of(sample):
        with only_clear_errors(change):
            whole = glonav.accuracy(nav, change.data)[-1]
            assert whole.states == 3
            assert all(abs(number) < TOO_LARGE for number in numbers_in(whole)), whole
