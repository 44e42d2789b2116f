from datetime import timedelta

import pytest

from glonav import LeapSecond
from glonav.integrity.leap_seconds import LeapSeconds
from tests.integrity.made import doubted, doubts, earth_rotation, table
from tests.support.samples import utc

# The first had a leap second, and the second had none. UTC - TAI has been -37 s since the first.
JANUARY_2017, JULY_2024 = utc("2017-01-01"), utc("2024-07-01")


def notice(step, copies=1, epoch=JULY_2024, **keys):
    return LeapSecond(sat="R01", message="FDMA", epoch=epoch, step=step, copies=copies, **keys)


def page(utc_tai, copies=1, epoch=JULY_2024 + timedelta(40), **keys):
    return earth_rotation(message="L3OC", epoch=epoch, utc_tai=utc_tai, copies=copies, **keys)


def added(leaps):
    """The steps that the table has gained, by date."""
    known = LeapSeconds().table.steps
    gained = {label: step for label, step in leaps.table.steps.items() if label not in known}
    return {f"{utc('1970-01-01') + timedelta(0, label):%Y-%m-%d}": step for label, step in gained.items()}


def announced(*notices, **columns):
    leaps = LeapSeconds()
    lost = doubted(leaps.announced(table(*notices, **columns)))
    return added(leaps), lost


def implied(*pages):
    leaps = LeapSeconds()
    lost = doubted(leaps.implied(table(*pages)))
    return added(leaps), lost


@pytest.mark.parametrize("step", [1, -1])
def test_two_clean_notices_add_a_leap_second_and_one_does_not(step):
    assert announced(notice(step, 2)) == ({"2024-07-01": step}, [])
    assert announced(notice(step, 1)) == ({}, [0])
    assert announced(notice(step, 2, repaired=1)) == ({}, [0])


def test_a_notice_that_the_table_has_needs_no_votes():
    assert announced(notice(1, epoch=JANUARY_2017)) == ({}, [])


def test_no_number_of_notices_changes_a_step_of_the_table():
    assert announced(notice(-1, 99, epoch=JANUARY_2017)) == ({}, [0])


@pytest.mark.parametrize(("denials", "outcome"), [(2, ({"2024-07-01": 1}, [])), (3, ({}, [0]))])
def test_notices_must_outnumber_denials(denials, outcome):
    assert announced(notice(1, 3), notice(0, denials)) == outcome


@pytest.mark.parametrize(("last_denial", "lost"), [(999, []), (1000, [0])])
def test_denials_from_before_the_first_notice_do_not_count(last_denial, lost):
    assert announced(notice(1, 2), notice(0, 9), sent=[1000, 0], last_sent=[2000, last_denial])[1] == lost


def test_each_quarter_has_its_own_vote():
    assert announced(notice(1, 2), notice(0, 9, epoch=utc("2024-04-01"))) == ({"2024-07-01": 1}, [])


def test_flagged_strings_vote_only_where_there_are_no_others():
    assert announced(notice(1, 2, l_n=1))[1] == []
    assert announced(notice(1, 9, l_n=1), notice(0))[1] == [0]
    assert announced(notice(1, 2), notice(0, 9, l_n=1))[1] == []


def test_a_receivers_notice_counts_only_beyond_the_end_of_the_table_and_its_denial_always():
    assert announced(notice(1, 9, origin="receiver")) == ({}, [0])
    assert announced(notice(1, 9, origin="receiver", epoch=utc("2090-01-01"))) == ({"2090-01-01": 1}, [])
    assert announced(notice(1, 2), notice(0, 9, origin="receiver")) == ({}, [0])


def test_the_notes_say_what_was_applied_and_what_was_not():
    leaps = LeapSeconds()
    found = doubts(leaps.announced(table(notice(1, 2), notice(-1))))
    reason = "neither the leap-second table nor enough other strings confirm it"
    assert found == {1: reason}
    assert leaps.notes == [
        "the satellites announce a leap second of +1 s before 2024-07-01, which the leap-second table lacks; "
        "it is applied",
        f"a leap second of -1 s before 2024-07-01 was heard, but {reason}; it is not applied",
    ]


def test_a_page_that_agrees_with_the_table_or_lacks_the_word_changes_nothing():
    assert implied(page(-37), page(None)) == ({}, [])
    assert implied(page(None)) == ({}, [])


@pytest.mark.parametrize(("utc_tai", "step"), [(-38, 1), (-36, -1), (-40, 3)])
def test_two_pages_imply_a_step_at_the_start_of_their_quarter(utc_tai, step):
    assert implied(page(utc_tai, 2)) == ({"2024-07-01": step}, [])
    assert implied(page(utc_tai, 1)) == ({}, [0])


def test_a_step_of_over_three_seconds_is_never_believed():
    assert implied(page(-41, 99)) == ({}, [0])


def test_pages_must_outnumber_those_that_differ():
    assert implied(page(-37, 3), page(-38, 3)) == ({}, [1])
    assert implied(page(-37, 3), page(-38, 4)) == ({"2024-07-01": 1}, [])


def test_a_quarter_that_began_with_a_leap_second_gets_no_second_one():
    assert implied(page(-38, 9, epoch=utc("2017-02-01"))) == ({}, [0])


@pytest.mark.parametrize(("days", "lost"), [(3, []), (4, [0])])
def test_a_page_may_be_sent_three_days_after_its_own_and_so_after_a_leap(days, lost):
    before = JANUARY_2017 - timedelta(days)
    assert implied(page(-37, epoch=before), page(-36, epoch=before)) == ({}, lost)


@pytest.mark.parametrize(("hours", "start"), [(3, "2024-07-01"), (12, "2024-07-01"), (13, "2024-04-01")])
def test_a_page_belongs_to_the_quarter_of_the_middle_of_its_day(hours, start):
    assert implied(page(-38, 2, epoch=JULY_2024 - timedelta(hours=hours)))[0] == {start: 1}
