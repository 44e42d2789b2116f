from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from glonav.records.names import NO_SLOT


def test_no_place_is_below_the_first_byte_so_that_any_real_place_is_later():
    assert max(NO_PLACE, 0) == 0 != NO_PLACE


def test_several_senders_is_no_slot_and_differs_from_an_unknown_sender():
    assert SEVERAL_SENDERS < NO_SLOT
