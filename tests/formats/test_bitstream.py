"""A demodulated bit stream."""

import random
from functools import cache

import pytest

import glonav
from glonav.formats.bitstream import BitReader, BitTextReader
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.samples import dump, flipped, orbits, strings

STREAMS = {
    "FDMA with time marks": ("FDMA", wrap.bit_text),
    "FDMA bare": ("FDMA", lambda sent: wrap.bit_text(sent, gap="")),
    "FDMA in 100 bits": ("FDMA", lambda sent: wrap.bit_text(sent, gap="0" * 15)),
    "FDMA as sent": ("FDMA", wrap.as_sent),
    "L1OC": ("L1OC", wrap.bit_text),
    "L3OC": ("L3OC", wrap.bit_text),
}


@cache
def orbits_sent(message):
    return orbits(glonav.read(dump(strings(message, duration=60))))


def low_bit_first(digits):
    return bytes(int(f"{byte:08b}"[::-1], 2) for byte in wrap.packed(digits))


@pytest.mark.parametrize("polarity", [str, wrap.inverted])
@pytest.mark.parametrize("save", [str.encode, wrap.packed, low_bit_first])
@pytest.mark.parametrize("name", STREAMS)
def test_strings_are_found_at_any_offset_and_in_either_polarity(name, save, polarity):
    message, modulate = STREAMS[name]
    sent = strings(message, duration=60)
    data = save(polarity("1011001110001" + modulate(sent)))
    assert [string.hex for string in glonav.read_strings(data)] == [string.hex for string in sent]
    assert orbits(glonav.read(data)) == orbits_sent(message) != []


@pytest.mark.parametrize("slip", ["", "11"], ids=["lost bit", "extra bit"])
@pytest.mark.parametrize("name", STREAMS)
def test_a_slipped_bit_costs_one_string(name, slip):
    message, modulate = STREAMS[name]
    sent = strings(message, duration=60)
    digits, at = modulate(sent), len(modulate(sent[:7])) + 24
    data = (digits[:at] + slip + digits[at + 1 :]).encode()
    assert [string.hex for string in glonav.read_strings(data)] == [s.hex for s in sent[:7] + sent[8:]]
    assert glonav.read(data).summary.rejected == {"stretch of bits out of step": 1}


def test_a_wrong_bit_in_step_can_be_repaired():
    digits = wrap.bit_text(strings())
    data = (digits[:400] + wrap.inverted(digits[400]) + digits[401:]).encode()
    assert glonav.read(data).summary.strings == {"ok": 14, "bad": 1}
    assert glonav.read(data, repair=True).ephemerides[0].repaired == 1


def test_a_stream_may_be_wrapped_into_lines_or_spaced():
    digits = wrap.bit_text(strings())
    wrapped = "\r\n".join(digits[at : at + 64] for at in range(0, len(digits), 64))
    for text in "# from my receiver 1\n" + wrapped, " ".join(digits), "\n".join(digits):
        assert glonav.read(text.encode()).summary.strings == {"ok": 15}


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
@pytest.mark.parametrize("step", [1, -1])
def test_the_odd_string_of_a_leap_second_keeps_step(message, step):
    sent = strings(message, start="2024-06-30T23:59:30", duration=60, leap_second=step)
    assert {1: 2, -1: 1}[step] in [string.type for string in sent]
    assert [s.hex for s in glonav.read_strings(wrap.packed(wrap.bit_text(sent)))] == [s.hex for s in sent]


def test_random_bits_give_no_trusted_record():
    data = wrap.packed(wrap.bit_text(strings()[5:9])) + random.Random(4).randbytes(500_000)
    nav = glonav.read(data, container="packed-bits", near="2024-01-01", repair=True)
    assert not [record for record in nav.records if not record.suspect]
    with pytest.raises(glonav.InputError):
        glonav.read(data[-100_000:])


OUT_OF_STEP = "stretch of bits out of step"


def read(*chunks):
    """The strings in 0/1 text as pairs of place and clock, and the losses."""
    reader = BitTextReader(Counts())
    batches = [batch for chunk in chunks for batch in reader.feed(chunk.encode())] + reader.close()
    found = [pair for batch in batches for pair in zip(batch.place.tolist(), batch.clock.tolist(), strict=True)]
    return found, reader.counts.details


def l3oc(count):
    """So many strings of 300 bits."""
    return wrap.bit_text(strings("L3OC")[:count])


def test_a_string_has_the_place_of_its_first_bit_and_a_clock_of_2_s_a_string():
    assert read(wrap.bit_text(strings()[:3])) == ([(0, 0), (115, 2), (230, 4)], [])


@pytest.mark.parametrize(("bits", "losses"), [(299, []), (300, [(0, OUT_OF_STEP)])])
def test_the_bits_before_the_first_string_are_a_loss_if_a_string_would_fit(bits, losses):
    assert read("0" * bits + l3oc(1))[1] == losses


@pytest.mark.parametrize(("bits", "losses"), [(299, []), (300, [(600, OUT_OF_STEP)])])
def test_the_bits_after_the_last_string_are_a_loss_if_a_string_would_fit(bits, losses):
    assert read(l3oc(2) + "0" * bits)[1] == losses


@pytest.mark.parametrize(("bits", "losses"), [(150, []), (151, [(600, OUT_OF_STEP)])])
def test_a_gap_is_a_loss_if_it_is_longer_than_half_a_string(bits, losses):
    assert read(l3oc(2) + "0" * bits + l3oc(1))[1] == losses


@pytest.mark.parametrize(("bad", "count", "losses"), [(3, 5, []), (4, 2, [(300, OUT_OF_STEP)])])
def test_up_to_three_bad_strings_in_step_are_passed_on(bad, count, losses):
    sound = strings("L3OC")[0]
    found, lost = read(wrap.bit_text([sound, *[flipped(sound, 100)] * bad, sound]))
    assert (len(found), lost) == (count, losses)


def test_a_gap_between_two_messages_is_not_filled():
    found, losses = read(wrap.bits(strings("L1OC")[0]) + "0" * 300 + l3oc(1))
    assert [place for place, _ in found] == [0, 550]
    assert losses == [(250, OUT_OF_STEP)]


def test_a_stream_may_be_cut_anywhere():
    digits = l3oc(10) + "0" * 300
    chunks = [digits[start : start + 701] for start in range(0, len(digits), 701)]
    found, losses = read(*chunks)
    assert [place for place, _ in found] == list(range(0, 3000, 300))
    assert losses == [(3000, OUT_OF_STEP)]


@pytest.mark.parametrize("line_end", ["\n", "\r"])
def test_a_comment_may_span_two_chunks(line_end):
    assert read("# 1", f"01{line_end}", l3oc(1)) == ([(0, 0)], [])


@pytest.mark.parametrize(
    ("data", "recognised"),
    [
        pytest.param(b"1" * 81 + b"x" * 19, True, id="under a fifth of other bytes"),
        pytest.param(b"1" * 80 + b"x" * 20, False, id="a fifth of other bytes"),
        pytest.param(b"# a long remark\n1, 0;\t1\r\n", True, id="comments and separators"),
        pytest.param(b"\0\1" * 50, True, id="one bit a byte"),
        pytest.param(b"0" * 100, False, id="only zeros"),
    ],
)
def test_what_looks_like_bits_as_text(data, recognised):
    assert BitTextReader.recognises(data) == recognised


def test_ascii_is_not_taken_for_packed_bits():
    assert not BitReader.recognises(b"\x7f")
    assert BitReader.recognises(b"\x80")


@pytest.mark.parametrize(("reader", "needed"), [(BitTextReader, 1), (BitReader, 2)])
def test_one_sound_string_proves_bits_as_text_but_packed_bits_need_two(reader, needed):
    trial = Counts()
    trial.strings["L1OC", 1, 0] = needed - 1
    assert not reader.convincing(trial)
    trial.strings["L1OC", 1, 0] = needed
    assert reader.convincing(trial)
