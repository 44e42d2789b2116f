"""Soft symbols and prompts, from a modulator written after the ICDs."""

import struct
from functools import cache

import numpy as np
import pytest

import glonav
from glonav.formats.symbols.reader import SymbolReader
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.samples import MESSAGES, dump, orbits, strings

OVERLAYS = {"FDMA": [1] * 10, "L1OC": [1, -1], "L3OC": [1, 1, 1, -1, 1]}
FORMS = {
    "float32": lambda values: values.real.astype("<f4").tobytes(),
    "complex64": lambda values: (values * np.exp(1j)).astype("<c8").tobytes(),
    "text": lambda values: "\n".join(f"{value:.3f}" for value in values.real.tolist()).encode(),
    "npy": wrap.npy,
}
ABSURD_VALUE = "value that is no number or far too large"


def one_ephemeris(message="FDMA"):
    """The fewest strings that give a dated ephemeris."""
    return strings(message)[: 5 if message == "FDMA" else 3]


@cache
def orbits_sent(message):
    return orbits(glonav.read(dump(one_ephemeris(message))))


def read(*chunks):
    """The places of the strings in these bytes, and the counts."""
    reader = SymbolReader(Counts())
    batches = [batch for chunk in chunks for batch in reader.feed(chunk)] + reader.close()
    return [place for batch in batches for place in batch.place.tolist()], reader.counts


def lines_of(values):
    return [f"{value:.0f}" for value in values]


def text_of(lines):
    return "\n".join(lines).encode()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("prompts", [False, True], ids=["symbols", "prompts"])
@pytest.mark.parametrize("message", MESSAGES)
def test_noisy_inverted_values_give_the_ephemeris_that_was_sent(message, prompts, form):
    values = -np.kron(wrap.symbols(one_ephemeris(message)), OVERLAYS[message] if prompts else [1])[3:]
    noise = np.random.default_rng(1).normal(0, 0.3, (2, len(values)))
    nav = glonav.read(FORMS[form](values + noise[0] + 1j * noise[1]))
    assert orbits(nav) == orbits_sent(message) != []
    assert nav.summary.strings == {"ok": len(one_ephemeris(message))}


@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_no_record(seed):
    with pytest.raises(glonav.InputError, match="nothing of GLONASS"):
        glonav.read(np.random.default_rng(seed).normal(size=200_000).astype("<f4").tobytes())


def test_the_place_of_a_string_counts_i_and_q_as_two_values():
    symbols = wrap.symbols(one_ephemeris())
    assert read(FORMS["float32"](symbols))[0] == [30, 230, 430, 630, 830]
    assert read(FORMS["complex64"](symbols))[0] == [60, 460, 860, 1260, 1660]


@pytest.mark.parametrize("form", ["float32", "text"])
def test_the_bytes_may_be_cut_anywhere(form):
    data = FORMS[form](wrap.symbols(strings()))
    chunks = [data[start : start + 1001] for start in range(0, len(data), 1001)]
    assert read(*chunks)[0] == list(range(30, 3030, 200))


def test_each_string_of_several_windows_is_given_once():
    frame = wrap.symbols(strings())[30:]
    places, counts = read(FORMS["float32"](np.tile(frame, 270)))
    assert places == list(range(0, 810_000, 200))
    assert not counts.losses


def test_an_absurd_value_where_windows_overlap_is_counted_once():
    values = np.tile(wrap.symbols(strings())[30:], 135)
    values[[389_999, 390_000]] = np.nan
    assert read(FORMS["float32"](values))[1].details == [(389_999, ABSURD_VALUE), (390_000, ABSURD_VALUE)]


@pytest.mark.parametrize(("count", "lost"), [(399, 0), (400, 1)])
def test_a_stretch_without_a_signal_is_counted_if_two_strings_would_fit(count, lost):
    assert read(b"1\n" * count)[1].losses["stretch without a signal"] == lost


def test_a_line_that_is_no_number_is_a_title_at_the_top_and_a_lost_value_below():
    lines = lines_of(wrap.symbols(one_ephemeris()))
    lines[100] = "oops"
    places, counts = read(text_of(["prompt", *lines]))
    assert places == [30, 230, 430, 630, 830]
    assert counts.details == [(100, "line that is no number")]


@pytest.mark.parametrize(
    "number", ["1e308", "-1e308", "1e400", "nan", "inf", "1e308 1e308", "9" * 20, "9" * 400, "9" * 5000], ids=len
)
def test_an_absurd_value_is_counted_and_costs_no_string(number):
    lines = lines_of(wrap.symbols(one_ephemeris("L1OC")))
    lines[300] = number
    places, counts = read(text_of(lines))
    assert places == [80, 580, 1080]
    assert counts.details == [(300, ABSURD_VALUE)]


def test_a_line_beyond_1_mib_is_cut_between_its_numbers():
    symbols = wrap.symbols(one_ephemeris())
    text = "".join(f"{value:<1100.0f}" for value in symbols).encode()
    cut = 1100 * (960 + int(np.argmax(symbols[960:] < 0))) + 1  # just after a minus sign
    reader = SymbolReader(Counts())
    reader.feed(text[:cut])
    assert reader.leftover == b"-"
    reader.feed(text[cut:])
    assert reader.close()[0].size == 5
    assert not reader.counts.losses


def tracking_dump(prompts, satellite, first_sample=0):
    """Rows of 88 bytes, as GNSS-SDR 0.0.17 writes them."""
    rows = (
        struct.pack("<20xffQ8xf36xI", prompt, 0, first_sample + 4000 * index, 511_000, satellite)
        for index, prompt in enumerate(prompts)
    )
    return b"".join(rows)


def test_a_tracking_dump_may_be_cut_within_a_row():
    data = tracking_dump(wrap.symbols(one_ephemeris()), satellite=2)
    assert SymbolReader.recognises(data)
    assert read(data[:5000], data[5000:50_000], data[50_000:])[0] == [30, 230, 430, 630, 830]


@pytest.mark.parametrize("in_chunks", [False, True])
def test_no_string_of_a_tracking_dump_spans_a_change_of_satellite(in_chunks):
    symbols = wrap.symbols(one_ephemeris())
    first = tracking_dump(symbols[:500], satellite=2)
    second = tracking_dump(symbols[500:], satellite=3, first_sample=4000 * 500)
    places, _ = read(first, second) if in_chunks else read(first + second)
    assert places == [30, 230, 630, 830]


@pytest.mark.parametrize(("size", "sent", "found"), [(80_000, 1, 1), (80_001, 1, 0), (80_001, 2, 2)])
def test_beyond_80_000_values_one_string_alone_may_be_chance(size, sent, found):
    symbols = wrap.symbols(strings("L1OC")[:sent])
    reader = SymbolReader(Counts())
    reader.take_values(np.pad(symbols, (0, size - len(symbols)), constant_values=1))
    assert sum(batch.size for batch in reader.close()) == found
