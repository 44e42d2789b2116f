from glonav.formats.written import Written, kind_name, leave_out
from glonav.records.kinds import EARTH_ROTATION


def test_what_is_left_out_adds_up_by_reason():
    written = Written()
    leave_out(written, "too old", 2)
    leave_out(written, "too old", 3)
    assert written.left_out == {"too old": 5}


def test_a_reason_that_applies_to_no_record_is_not_listed():
    written = Written()
    leave_out(written, "too old", 0)
    assert list(written.left_out) == []


def test_equal_counts_are_equal_whatever_the_format():
    assert Written(format="RTCM 3") == Written(format="RINEX 4.02")


def test_a_kind_is_named_with_spaces():
    assert kind_name(EARTH_ROTATION) == "earth rotation"
