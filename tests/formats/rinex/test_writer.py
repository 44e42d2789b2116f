import pytest

from glonav.errors import GlonavError, GlonavWarning
from glonav.records.kinds import EARTH_ROTATION, IONOSPHERE, LEAP_SECOND, TIME, YAW_TURN
from tests.support.rinex import ephemeris, label, record, write

TIME_RECORD = record(TIME, tau_c=2**-28)
YAW_WORDS = {"psi_in": 0.5, "sn": 1, "omega_in": 0.0, "omega_dot": 0.0, "omega_max": 0.0, "tau_1": 1.0, "tau_2": 1.0}


def titles(body):
    return [line for line in body.splitlines() if line.startswith(">")]


def test_only_four_versions_are_written():
    with pytest.raises(GlonavError, match=r"RINEX 3\.03 is not written: choose 2\.11, 3\.04, 3\.05, 4\.02"):
        write("3.03", ephemeris())


@pytest.mark.parametrize(("table", "hint"), [(TIME_RECORD, ""), (ephemeris("L3OC"), "; CDMA needs --rinex 4.02")])
def test_a_file_without_a_body_is_refused(table, hint):
    with pytest.raises(GlonavError, match=f"^the input has no trusted ephemeris that RINEX 3.05 can hold{hint}$"):
        write("3.05", table)


def test_what_continues_a_file_has_no_header_and_may_be_empty():
    continued = write("3.05", ephemeris(), continues=True)
    assert (continued.header, continued.body) == ([], write("3.05", ephemeris()).body)
    assert write("3.05", TIME_RECORD, continues=True).body == ""


@pytest.mark.parametrize(("version", "in_header", "in_body"), [("3.05", 1, 0), ("4.02", 0, 1)])
def test_time_parameters_go_into_the_header_until_version_4(version, in_header, in_body):
    wrote = write(version, ephemeris(), TIME_RECORD)
    assert ("".join(wrote.header).count("GLUT"), wrote.body.count("GLUT")) == (in_header, in_body)
    assert wrote.written.records == {"ephemeris": 1, "time": 1}


def test_the_kinds_have_their_order_and_the_records_of_each_keep_theirs():
    earth = record(EARTH_ROTATION, "L3OC", ut1_utc=0.0, ut1_utc_dot=0.0)
    sky = record(IONOSPHERE, "L3OC", c_a=1.0, c_f107=1.0, c_ap=1.0)
    wrote = write("4.02", sky, earth, TIME_RECORD, ephemeris("L3OC"), ephemeris(), ephemeris("L3OC", slot=6))
    assert titles(wrote.body) == [
        "> EPH R05 L3OC",
        "> EPH R05 FDMA",
        "> EPH R06 L3OC",
        "> STO R05 FDMA",
        "> EOP R05 LXOC",
        "> ION R05 LXOC",
    ]
    assert wrote.written.records == {"ephemeris": 3, "time": 1, "earth_rotation": 1, "ionosphere": 1}


def test_yaw_turns_are_counted_as_written_or_as_left_out():
    turns = (record(YAW_TURN, "L3OC", slot=slot, **YAW_WORDS) for slot in (5, 6, 7))
    written = write("4.02", ephemeris("L3OC"), *turns).written
    assert written.records == {"ephemeris": 1, "yaw_turn": 1}
    assert written.left_out == {"yaw turns with no ephemeris within 2 h": 2}


@pytest.mark.parametrize(
    ("version", "how"),
    [
        ("3.05", "written as 1e9; use --rinex 4.02 if RTKLIB must read them"),
        ("4.02", "left blank; some programs read that as 0"),
    ],
)
def test_an_unknown_channel_is_counted(version, how):
    left_out = write(version, ephemeris(), ephemeris(channel=0, delta_tau=0.0)).written.left_out
    assert left_out == {f"channels that are unknown and {how}": 1}


@pytest.mark.parametrize("word", ["delta_tau", "f_t", "l_n", "c_n", "p1", "model"])
def test_the_fifth_line_is_counted_where_there_is_none(word):
    left_out = write("3.04", ephemeris(channel=0), ephemeris(channel=0, **{word: 0})).written.left_out
    assert left_out == {"values of delta_tau, F_T and flags, which need RINEX 3.05": 1}


@pytest.mark.parametrize(
    ("message", "flags", "count"),
    [
        ("FDMA", {"p": 3, "p1": 1, "p2": 1, "p3": 1, "model": 1}, 1),
        ("FDMA", {"p": 3, "p1": 1, "p2": 1, "p3": 1, "model": 1, "p4": 0}, 0),
        ("FDMA", {"c_n": 0}, 1),
        ("FDMA", {"l_n": 0}, 0),
        ("L3OC", {"r_t": 1}, 1),
        ("L3OC", {"r_t": 1, "r_e": 1, "model": 2}, 0),
    ],
)
def test_a_flag_that_is_blanked_with_an_unknown_one_is_counted(message, flags, count):
    left_out = write("4.02", ephemeris(message, channel=0, **flags)).written.left_out
    assert left_out["ephemerides' flags that share a field with an unknown one"] == count


@pytest.mark.parametrize(
    ("later", "text"),
    [
        (ephemeris(epoch=label("2016-12-31 23:45")), "    17    17  1851     3"),
        (ephemeris(epoch=label("2017-01-01 00:15")), "    17    18  1929     7"),
        (record(LEAP_SECOND, epoch=label("2017-01-01"), step=1), "    17    18  1929     7"),
    ],
    ids=["neither", "within", "announced"],
)
def test_the_header_names_a_leap_second_that_is_within_the_file_or_announced(later, text):
    header = write("3.05", ephemeris(epoch=label("2016-12-01")), later).header
    assert f"{text:<60}LEAP SECONDS" in header


def test_a_file_that_ends_after_the_leap_second_table_is_warned_of():
    with pytest.warns(GlonavWarning, match="the leap-second table ends"):
        write("3.05", ephemeris(), ephemeris(epoch=label("2199-01-01")))
