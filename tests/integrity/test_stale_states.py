import pytest

from glonav.integrity.stale_states import stale_states
from tests.integrity.made import doubted, doubts, ephemeris, table

BACKED = {"confirmed_by": ("neighbours",)}


def losers(*records):
    return doubted(stale_states(table(*records)))


def stale(hours, **keys):
    """A record that still has the state of hour 0."""
    return ephemeris(hours, state_of=(1, 0), **keys)


def test_right_records_of_two_messages_pass():
    assert losers(*(ephemeris(hours, message=message) for hours in (0, 0.5) for message in ("FDMA", "L3OC"))) == []


def test_of_one_state_under_two_epochs_the_one_with_fewer_copies_is_wrong():
    found = stale_states(table(stale(48), ephemeris(copies=2)))
    assert doubts(found) == {0: "misdated: its position is that of 2024-01-10T00:15:00Z"}
    assert losers(stale(48, copies=2), ephemeris()) == [1]
    assert losers(stale(48), ephemeris()) == [0, 1]


def test_one_state_twice_at_one_epoch_is_no_fault():
    assert losers(ephemeris(), ephemeris(healthy=False)) == []


@pytest.mark.parametrize(("hours", "ns", "lost"), [(1, 1, [0]), (1.25, 1, [1]), (1, 0, [1])])
def test_a_new_clock_on_an_orbit_of_up_to_an_hour_before_is_wrong_whatever_its_copies(hours, ns, lost):
    assert losers(stale(hours, ns=ns, copies=9), ephemeris()) == lost


@pytest.mark.parametrize(("hours", "metres", "lost"), [(1, 990, [1]), (1, 1010, []), (1.25, 5, [])])
def test_a_state_within_1_km_of_another_messages_of_up_to_an_hour_before_is_stale(hours, metres, lost):
    assert losers(ephemeris(), stale(hours, message="L3OC", metres=metres, copies=9)) == lost


def test_a_stale_state_is_found_past_the_records_between():
    assert losers(ephemeris(), ephemeris(0.25), ephemeris(0.5), stale(1, message="L3OC", metres=5)) == [3]


def test_the_state_of_another_satellite_is_left_to_another_rule():
    assert losers(ephemeris(), stale(0.5, slot=2, message="L3OC")) == []


def test_two_messages_over_1_km_apart_at_one_epoch_are_both_wrong():
    assert losers(ephemeris(1), ephemeris(1, message="L3OC", metres=990)) == []
    assert doubts(stale_states(table(ephemeris(1), ephemeris(1, message="L3OC", metres=1010)))) == {
        0: "its position is 1 km from that of the L3OC message",
        1: "its position is 1 km from that of the FDMA message",
    }


def test_two_states_of_one_message_are_left_to_the_vote():
    assert losers(ephemeris(), ephemeris(metres=5000, healthy=False)) == []


def test_the_message_that_alone_has_neighbours_is_spared():
    assert losers(ephemeris(**BACKED), ephemeris(message="L3OC", metres=5000)) == [1]
    assert losers(ephemeris(**BACKED), ephemeris(message="L3OC", metres=5000, **BACKED)) == [0, 1]


def test_a_message_that_was_caught_out_takes_the_blame():
    caught = ephemeris(), stale(0.5, message="L3OC")
    assert losers(*caught, ephemeris(3), ephemeris(3, message="L3OC", metres=5000)) == [1, 3]


def test_a_stale_record_condemns_no_other():
    assert losers(ephemeris(), stale(0.5, message="L3OC"), ephemeris(0.5), ephemeris(0.5, message="L1OC")) == [1]


@pytest.mark.parametrize(("hours", "lost"), [(1.5, [1, 3]), (1.75, [1])])
def test_neighbours_do_not_save_a_record_within_an_hour_of_a_stale_one(hours, lost):
    caught = ephemeris(), stale(0.5, message="L3OC")
    assert losers(*caught, ephemeris(hours), ephemeris(hours, message="L3OC", metres=5000, **BACKED)) == lost


def test_of_one_state_under_two_epochs_neighbours_count_before_copies():
    assert losers(stale(168, copies=9), ephemeris(**BACKED)) == [0]
    assert losers(stale(168, **BACKED), ephemeris(copies=9)) == [1]


@pytest.mark.parametrize(
    ("earlier", "later", "lost"),
    [
        ({"healthy": False}, BACKED, [0]),
        ({}, BACKED, [1]),
        ({"healthy": False}, {}, [1]),
        ({"healthy": False, **BACKED}, BACKED, [1]),
        ({"healthy": False}, {"healthy": False, **BACKED}, [1]),
    ],
)
def test_a_new_clock_on_an_old_orbit_is_wrong_unless_only_it_has_health_and_neighbours(earlier, later, lost):
    assert losers(ephemeris(**earlier), stale(0.5, ns=5, **later)) == lost


def test_an_unhealthy_message_does_not_outweigh_a_healthy_one_that_has_neighbours():
    flagged = ephemeris(message="L3OC", metres=5000, healthy=False, **BACKED)
    assert (losers(ephemeris(**BACKED), flagged), losers(ephemeris(), flagged)) == ([1], [0])
