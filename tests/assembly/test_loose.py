"""Strings 1 to 4 that never come in one frame. The frames are those of R02 from 12:00 UTC, 60 to a half hour."""

from dataclasses import replace

import pytest

import glonav
from tests.support import wrap
from tests.support.samples import changed, dump, flipped, orbits, strings

SENT = strings(duration=3600)
WHOLE = glonav.read(dump(SENT))
ORDER = "strings 3 and 4 came, but never in one frame: without time tags they must be in order"


def heard(*frames):
    """The strings of some frames, each given as its index and then the numbers of its strings."""
    return [SENT[15 * index + number - 1] for index, *numbers in frames for number in numbers]


def joined(listed, *more, **settings):
    return glonav.read(dump(listed), *more, near="2024-01-01T12:00", **settings).ephemerides


SCATTERED = heard((0, 3), (7, 1, 4), (31, 1, 3, 5), (59, 2))


@pytest.mark.parametrize("container", [dump, wrap.ubx, wrap.sbf])
def test_strings_from_anywhere_in_the_half_hour_make_its_ephemeris(container):
    nav = glonav.read(container(SCATTERED))
    (found,) = nav.ephemerides
    assert orbits(nav) == orbits(WHOLE)[:1]
    assert (found.copies, found.healthy, found.t_k, found.p3) == (1, True, 15 * 3600 + 7 * 30, 1)
    assert found.channel == (None if container is dump else -4)


def test_the_copies_are_those_of_the_rarest_string():
    (found,) = joined(heard((0, 1, 2, 3), (1, 2, 3, 4), (2, 1, 3, 4), (40, 1, 2, 3)))
    assert found.copies == 2


@pytest.mark.parametrize(
    "frames",
    [[(59, 1, 2, 3), (60, 4)], [(59, 4), (60, 1, 2, 3)], [(59, 1, 2), (60, 3, 4)], [(0, 1, 2), (1, 2, 3)]],
    ids=["4 too late", "4 too early", "across a change", "no 4"],
)
def test_strings_of_two_half_hours_or_too_few_make_none(frames):
    assert not joined(heard(*frames))


def test_each_half_hour_is_joined_by_itself():
    nav = glonav.read(dump(heard((58, 1, 2), (59, 3, 4), (60, 1, 3), (61, 2, 4, 5))))
    assert orbits(nav) == orbits(WHOLE)


def test_a_string_with_two_values_in_the_half_hour_stops_the_join():
    (string_4,) = heard((40, 4))
    assert not joined([*SCATTERED[:-1], changed(string_4, tau=1e-6), SCATTERED[-1]])


def test_p1_may_differ():
    (string_1,) = heard((40, 1))
    assert len(joined([*SCATTERED[:-1], changed(string_1, p1=3), SCATTERED[-1]])) == 1


def test_the_t_b_must_be_that_of_the_half_hour():
    assert not joined([*SCATTERED[:-1], changed(SCATTERED[-1], t_b=15 * 3600)])


def test_l_n_in_any_of_the_frames_makes_it_unhealthy():
    flagged = [changed(string, l_n=1) if string.type == 5 else string for string in SCATTERED]
    assert [record.healthy for record in joined(flagged)] == [False]


def test_a_repaired_string_is_not_used():
    assert not joined([*SCATTERED[:-1], flipped(SCATTERED[-1], 40)], repair=True)


@pytest.mark.parametrize("settings", [{"tagged": False}, {"named": False}])
def test_it_takes_a_time_and_a_name(settings):
    assert not glonav.read(dump(SCATTERED, **settings)).ephemerides


def test_strings_of_two_satellites_are_not_joined():
    assert not joined([*SCATTERED[:-1], replace(SCATTERED[-1], sat="R03")])


def test_where_a_frame_is_whole_the_loose_strings_add_nothing():
    (found,) = joined(heard((0, 1, 2), (1, 3, 4), (2, 1, 2, 3, 4)))
    assert (found.copies, found.t_k) == (1, 15 * 3600 + 60)


@pytest.mark.parametrize("cut", range(1, len(SCATTERED)))
def test_the_log_may_be_split_anywhere(cut):
    assert joined(SCATTERED[:cut], dump(SCATTERED[cut:])) == joined(SCATTERED)


def test_a_log_of_another_week_with_the_same_clock_is_kept_apart():
    next_week = strings(duration=3600, start="2024-01-08T11:30")[15 * 60 :]
    others = [next_week[15 * index + number - 1] for index, number in ((3, 1), (4, 2), (5, 3), (6, 4), (6, 5))]
    nav = glonav.read(wrap.ubx(SCATTERED), wrap.ubx(others))
    assert [(record.epoch.day, record.suspect) for record in nav.ephemerides] == [(1, None), (8, None)]


def test_a_live_stream_gives_it_once_the_frame_of_its_last_string_has_ended():
    decoder = glonav.Decoder()
    before = decoder.feed(wrap.ubx(SCATTERED))
    after = decoder.feed(wrap.ubx(heard((60, 1), (60, 2))))
    assert [sum(record.kind == "ephemeris" for record in given) for given in (before, after)] == [0, 1]


def test_the_end_of_a_live_stream_ends_its_frames():
    decoder = glonav.Decoder()
    assert sum(record.kind == "ephemeris" for record in decoder.feed(dump(SCATTERED)) + decoder.close()) == 1


@pytest.mark.parametrize(
    ("numbers", "is_said"), [((4, 3, 5), True), ((3, 5, 4), True), ((3, 4, 5), False), ((3, 5), False)]
)
def test_strings_3_and_4_out_of_order_are_named_as_the_cause(numbers, is_said):
    nav = glonav.read(dump(heard((0, *numbers)), tagged=False), t_b="15:15")
    assert (ORDER in nav.summary.warnings) == is_said


def test_a_real_lossy_log_gives_the_eleven_ephemerides_that_convbin_finds(captures):
    nav = glonav.read(captures / "ubx/jdesbonnet_lossy_20190416.ubx.gz")
    assert (len(nav.ephemerides), all("almanac" in record.confirmed_by for record in nav.ephemerides)) == (11, True)


def test_strings_from_both_sides_of_an_upload_make_no_rival_to_a_whole_frame():
    old_x = WHOLE.ephemerides[0].position[0]
    after = heard((39, 1, 2, 3, 4, 5), (40, 2, 3, 4))
    words = {1: {"x": old_x + 20}, 4: {"tau": 2**-20}}
    nav = glonav.read(dump(heard((0, 1, 2, 3)) + [changed(string, **words.get(string.type, {})) for string in after]))
    (found,) = [record for record in nav.records if record.kind == "ephemeris"]
    assert (round(found.position[0] - old_x), found.tau) == (20, 2**-20)


def test_strings_are_not_joined_once_the_clock_has_gone_round():
    next_week = strings(duration=4 * 3600, start="2024-01-08T09:00")
    strings_4 = [next_week[15 * frame + 3] for frame in (0, 1, 366)]  # of 09:00, and the last of 12:03
    assert not glonav.read(wrap.ubx(heard((3, 1, 2, 3), (4, 5)) + strings_4)).ephemerides
