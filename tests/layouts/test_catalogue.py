import math

import pytest

from glonav.layouts import fdma, l1oc, l3oc
from glonav.layouts.catalogue import (
    BY_LENGTH,
    FDMA,
    L1OC,
    L3OC,
    LEAP_FORMS,
    ORDINARY,
    find_word,
    layouts_of,
    least_bit,
)

CRC_16, CRC_24Q = 0x16F63, 0x1864CFB


def test_the_length_of_a_string_tells_its_message():
    messages = {length: form.message for length, form in BY_LENGTH.items()}
    assert messages == {85: "FDMA", 125: "L1OC", 250: "L1OC", 375: "L1OC", 200: "L3OC", 300: "L3OC", 400: "L3OC"}


def test_ordinary_strings_have_85_250_and_300_bits():
    assert {message: form.length for message, form in ORDINARY.items()} == {"FDMA": 85, "L1OC": 250, "L3OC": 300}


def test_type_1_is_the_short_string_and_type_2_the_long_one():
    lengths = {key: form.length for key, form in LEAP_FORMS.items()}
    assert lengths == {("L1OC", 1): 125, ("L1OC", 2): 375, ("L3OC", 1): 200, ("L3OC", 2): 400}


@pytest.mark.parametrize("form", BY_LENGTH.values(), ids=map(str, BY_LENGTH))
def test_the_check_code_covers_the_whole_string_and_fills_its_check_field(form):
    assert (form.code.length, form.code.width) == (form.length, form.other["check"].width)


@pytest.mark.parametrize(
    ("length", "generator"),
    [(125, CRC_16), (250, CRC_16), (375, CRC_24Q), (200, CRC_24Q), (300, CRC_24Q), (400, CRC_24Q)],
)
def test_each_cdma_string_has_its_own_crc(length, generator):
    # The only string of so low a degree that leaves no remainder is the generator itself.
    assert BY_LENGTH[length].code.passes(generator)
    assert not BY_LENGTH[length].code.passes(generator ^ 1)


@pytest.mark.parametrize(("form", "name"), [(FDMA, "idle"), (L1OC, "preamble"), (L3OC, "preamble")])
def test_a_string_leads_with_its_idle_bit_or_preamble(form, name):
    assert form.lead.name == name


@pytest.mark.parametrize(("form", "lead"), [(FDMA, "0"), (L1OC, "010111110001"), (L3OC, "00000100100101001110")])
def test_a_string_starts_right_only_if_every_leading_bit_is_right(form, lead):
    string = int(lead.ljust(form.length, "1"), 2)
    assert form.starts_right(string)
    for offset in range(len(lead)):
        assert not form.starts_right(string ^ 1 << form.length - 1 - offset)


@pytest.mark.parametrize("frame", [1, 2, 3, 4])
def test_strings_14_and_15_are_an_almanac_in_frames_1_to_4(frame):
    assert (FDMA.layout_of(14, frame), FDMA.layout_of(15, frame)) == (fdma.ALMANAC_EVEN, fdma.ALMANAC_ODD)


def test_strings_14_and_15_have_their_own_tables_in_frame_5():
    assert (FDMA.layout_of(14, 5), FDMA.layout_of(15, 5)) == (fdma.FRAME_5_STRING_14, fdma.FRAME_5_STRING_15)


def test_strings_14_and_15_are_not_interpreted_in_an_unknown_frame():
    assert (FDMA.layout_of(14, 0), FDMA.layout_of(15, 0)) == (fdma.OTHER, fdma.OTHER)


def test_string_14_is_an_almanac_when_no_frame_is_named():
    assert FDMA.layout_of(14) is fdma.ALMANAC_EVEN


@pytest.mark.parametrize("frame", [0, 5])
def test_the_frame_does_not_bear_on_string_13_or_on_cdma(frame):
    assert FDMA.layout_of(13, frame) is fdma.ALMANAC_ODD
    assert L3OC.layout_of(14, frame) is l3oc.OTHER


def test_a_type_without_a_table_is_not_interpreted():
    assert (FDMA.layout_of(0), L1OC.layout_of(50), L3OC.layout_of(60)) == (fdma.OTHER, l1oc.OTHER, l3oc.OTHER)


def test_the_fdma_tables_are_listed_once_each():
    assert [layout.name for layout in layouts_of("FDMA")] == [
        "FDMA string 1",
        "FDMA string 2",
        "FDMA string 3",
        "FDMA string 4",
        "FDMA string 5",
        "FDMA almanac, even string",
        "FDMA almanac, odd string",
        "FDMA string 14 of frame 5",
        "FDMA string 15 of frame 5",
        "FDMA string, not interpreted",
    ]


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
def test_the_cdma_tables_are_listed_with_their_leap_strings(message):
    names = [f"type {number}" for number in (10, 11, 12, 16, 20, 25, 31, 32)]
    names += ["type 1, a day 1 s shorter", "type 2, a day 1 s longer", "string, not interpreted"]
    assert [layout.name for layout in layouts_of(message)] == [f"{message} {name}" for name in names]


def test_a_word_is_found_in_the_first_table_that_holds_it():
    layout, field = find_word("FDMA", "l_n")
    assert (layout.name, field.bits) == ("FDMA string 3", "65")


def test_a_word_is_looked_for_only_in_the_types_given():
    layout, field = find_word("FDMA", "l_n", (0, 4, 5))
    assert (layout.name, field.bits) == ("FDMA string 5", "9")
    assert find_word("FDMA", "l_n", (1, 2)) is None
    assert find_word("FDMA", "l_n", ()) is None


def test_the_lxoc_of_rinex_has_the_words_of_l3oc():
    layout, field = find_word("LXOC", "tau_gps")
    assert (layout.name, field.bits) == ("L3OC type 12", "195-224")


@pytest.mark.parametrize(
    ("message", "name", "step"),
    [
        ("FDMA", "tau", 2**-30),
        ("L1OC", "tau", 2**-38),
        ("FDMA", "perigee", math.pi * 2**-15),
        ("FDMA", "position", 1000 * 2**-11),
        ("FDMA", "velocity", 1000 * 2**-20),
        ("FDMA", "acceleration", 1000 * 2**-30),
        ("L3OC", "phase_centre", 2**-10),
    ],
)
def test_the_least_bit_of_a_word_or_vector_is_in_si(message, name, step):
    assert least_bit(message, name) == step


@pytest.mark.parametrize("name", ["beta", "phase_centre"])
def test_a_word_that_the_message_lacks_has_no_least_bit(name):
    assert least_bit("FDMA", name) is None
