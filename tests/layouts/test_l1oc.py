import pytest

from glonav.layouts import l1oc


def inferred_words(layout):
    return [field.name for field in layout.fields if field.inferred]


def test_only_the_types_without_a_source_are_marked_inferred():
    assert [number for number, layout in l1oc.BY_TYPE.items() if layout.inferred] == [16, 20, 25, 31, 32]


def test_the_leap_strings_and_the_raw_payload_are_marked_inferred():
    assert (l1oc.SHORT.inferred, l1oc.LONG.inferred, l1oc.OTHER.inferred) == (True, True, True)
    assert inferred_words(l1oc.LONG) == ["preamble_2"]
    assert inferred_words(l1oc.OTHER) == ["payload"]


@pytest.mark.parametrize(("number", "words"), [(10, []), (11, ["reserved_232"]), (12, ["reserved_227"])])
def test_of_the_ephemeris_only_the_reserved_bits_are_inferred(number, words):
    assert inferred_words(l1oc.BY_TYPE[number]) == words


@pytest.mark.parametrize("number", [16, 20, 25, 31, 32])
def test_in_an_inferred_type_the_payload_is_inferred_and_the_service_words_are_not(number):
    last_service_bit = 50
    for field in l1oc.BY_TYPE[number].fields:
        if field.coding in ("unsigned", "sign-magnitude"):
            assert field.inferred == (field.first > last_service_bit), field.name


def test_the_check_bits_name_their_crc():
    meanings = [layout["check"].meaning for layout in (l1oc.SHORT, l1oc.OTHER, l1oc.LONG)]
    assert meanings == ["CRC-16", "CRC-16", "CRC-24"]
