import pytest

import glonav
from glonav.formats.agl import AglReader
from tests.support import messages
from tests.support.messages import ABSURD_NUMBERS, ALMANAC, Reading, assert_has

FIRST_LINE = "09 01 2024   83884\n"
SECOND = {
    "slot": 3,
    "channel": 5,
    "health": 1,
    "day": 10,
    "month": 1,
    "year": 2024,
    "t_lambda": messages.T_LAMBDA,
    "tau_c": 0.0,
    "tau_gps": 0.0,
    "tau_a": ALMANAC.tau_a,
}
THIRD = {
    "node_longitude": messages.NODE_LONGITUDE,
    "delta_i": messages.DELTA_I,
    "perigee": messages.PERIGEE,
    "eccentricity": ALMANAC.eccentricity,
    "delta_t": messages.DELTA_T,
    "period_rate": ALMANAC.period_rate,
}
NOT_IN_TURN = "damaged line: it is not 4, 10 or 6 numbers in their turn"


def line(fields, **changed):
    values = [changed.get(name, value) for name, value in fields.items()]
    return " ".join(f"{value:.9E}" if isinstance(value, float) else str(value) for value in values) + "\n"


def lines(**changed):
    return FIRST_LINE + line(SECOND, **changed) + line(THIRD, **changed)


def almanac(text):
    return messages.record(text.encode(), "agl", "almanac")


def test_each_word_is_read_and_returns_to_the_steps_of_the_broadcast():
    assert_has(almanac(lines()), ALMANAC, model=None, origin="receiver", suspect=None)


def test_a_health_of_0_is_unhealthy():
    assert almanac(lines(health=0)).healthy is False


@pytest.mark.parametrize(
    ("plain", "respelt"),
    [("E", "d"), ("-", "\u2212"), (" ", "\t"), (" ", '","'), (" ", ";"), (" -", "-"), ("\n", "\n \n")],
)
def test_other_spellings_give_the_same_almanac(plain, respelt):
    assert almanac(lines().replace(plain, respelt)) == almanac(lines())


def test_the_first_line_is_not_needed_and_a_record_has_the_place_of_the_second():
    reading = Reading(AglReader, lines(), line(SECOND), line(THIRD))
    assert (reading.record_places, reading.losses) == ([2, 4], [])


@pytest.mark.parametrize(("after", "places"), [("", []), (lines(), [4]), (line(SECOND) + line(THIRD), [3])])
def test_a_record_without_its_third_line_is_counted(after, places):
    reading = Reading(AglReader, FIRST_LINE + line(SECOND) + after)
    assert (reading.record_places, reading.losses) == (places, [(2, "record cut short")])


@pytest.mark.parametrize(
    "damaged", [line(THIRD), "1 2 3\n", "1 2 3 4 5\n", "1 2 3 4 x\n", "1 2 3 123456\n", "1 2 3\0 4\n"]
)
def test_any_other_line_is_counted_and_costs_no_record(damaged):
    reading = Reading(AglReader, lines() + damaged + lines())
    assert (reading.record_places, reading.losses) == ([2, 6], [(4, NOT_IN_TURN)])


@pytest.mark.parametrize(
    ("name", "low", "high", "step"),
    [
        ("health", 0, 1, 1),
        ("day", 1, 31, 1),
        ("month", 1, 12, 1),
        ("year", 1996, 2115, 1),
        ("t_lambda", 0.0, 86400.0, 2**-5),
        ("tau_c", -1e6, 1e6, 0.5),
    ],
)
def test_a_number_outside_its_range_is_damage(name, low, high, step):
    for value in (low, high):
        reading = Reading(AglReader, lines(**{name: value}))
        assert (reading.record_places, reading.losses) == ([2], [])
    for value in (low - step, high + step):
        reading = Reading(AglReader, lines(**{name: value}))
        place, cause = reading.losses[0]
        assert (reading.record_places, place) == ([], 2 if name in SECOND else 3)
        assert f"for {name} is not from" in cause


@pytest.mark.parametrize(
    ("name", "value"),
    [("slot", 1.5), ("channel", 1.5), ("health", 0.5), ("day", 1.5), ("month", 1.5), ("year", 2024.5)],
)
def test_a_count_must_be_whole(name, value):

    reading = Reading(AglReader, lines(**{name: value}))
    assert reading.losses[0] == (2, f"damaged line: {value} for {name} is not a whole number")


def test_a_date_that_does_not_exist_is_damage():
    reading = Reading(AglReader, lines(day=30, month=2))
    assert (reading.record_places, reading.losses[0][0]) == ([], 2)


@pytest.mark.parametrize("slot", [0, -3, 64])
def test_a_slot_that_does_not_exist_is_counted(slot):
    assert Reading(AglReader, lines(slot=slot)).losses == [(2, "receiver's record of an unknown satellite")]


@pytest.mark.parametrize("name", [*SECOND, *THIRD])
def test_an_absurd_number_is_counted_and_costs_no_other_record(name):
    for number in (*ABSURD_NUMBERS.values(), "0.1E+99", "0.1E+309"):
        reading = Reading(AglReader, lines(**{name: number}) + lines())
        assert (reading.record_places, bool(reading.losses)) == ([5], True), number


def test_a_line_of_very_many_digits_is_no_work():
    assert Reading(AglReader, "9" * 100_000).losses == [(1, NOT_IN_TURN)]


@pytest.mark.parametrize(
    ("text", "is_recognised"),
    [
        (lines(), True),
        (lines().replace("\n", "\r"), True),
        (lines(year=1999), True),
        (lines(year=1899), False),
        (FIRST_LINE + line(THIRD), False),
        ("x" * 1900 + "\n" + lines(), True),
        ("x" * 2048 + "\n" + lines(), False),
    ],
    ids=["plain", "carriage returns", "1999", "1899", "no second line", "near the start", "far from the start"],
)
def test_a_file_is_known_by_a_second_line_near_its_start(text, is_recognised):
    assert AglReader.recognises(text.encode()) is is_recognised


@pytest.mark.parametrize(("name", "value"), [("channel", 14), ("channel", 32), ("tau_a", 0.002), ("perigee", 2.1)])
def test_an_impossible_word_is_left_to_the_rules(name, value):
    (almanac,) = glonav.read(lines(**{name: value}).encode()).records
    assert almanac.suspect.startswith(f"{name} = ")


@pytest.mark.parametrize(("h_n", "channel"), [(25, -7), (31, -1)])
def test_a_negative_channel_may_be_given_as_it_is_broadcast(h_n, channel):
    assert glonav.read(lines(channel=h_n).encode()).almanacs[0].channel == channel
