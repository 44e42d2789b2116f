"""What holds for the records of every receiver, and how those of real receivers compare with their strings."""

from functools import partial

import pytest

import glonav
from tests.support import needs, receivers, wrap
from tests.support.samples import STATION, orbits, strings

WRITERS = {
    "sbf": receivers.sbf,
    "novatel": receivers.novatel_binary,
    "novatel text": receivers.novatel_text,
    "novatel abbreviated": partial(receivers.novatel_text, abbreviated=True),
    "sbp": receivers.sbp,
    "sbp-json": receivers.sbp_json,
}


@pytest.mark.parametrize("name", WRITERS)
def test_values_return_to_the_steps_of_the_broadcast(name):
    sent = glonav.read(STATION)
    nav = glonav.read(b"".join(map(WRITERS[name], sent.ephemerides)))
    assert orbits(nav) == orbits(sent)
    assert {record.origin for record in nav.ephemerides} == {"receiver"}
    assert [record.channel for record in nav.ephemerides] == [record.channel for record in sent.ephemerides]


def test_an_almanac_file_gives_the_broadcast_almanac():
    sent = glonav.read(STATION).almanacs
    read = glonav.read(b"".join(map(receivers.agl, sent))).almanacs
    words = "sat", "epoch", "channel", "tau_a", "node_longitude", "inclination", "eccentricity", "perigee", "period"
    assert [[getattr(a, word) for word in words] for a in read] == [[getattr(a, word) for word in words] for a in sent]


def test_raw_strings_win_and_a_receivers_wrong_record_is_suspect():
    (right,) = glonav.read(wrap.sbf(strings())).ephemerides
    nav = glonav.read(wrap.sbf(strings()) + receivers.sbf(right, tau=right.tau + 2**-20) * 3)
    assert [(record.tau, record.origin) for record in nav.ephemerides] == [(right.tau, "strings")]
    off_orbit = glonav.read(receivers.sbf(right, position=(1e6, 2e6, 3e6)))
    assert [bool(record.suspect) for record in off_orbit.records] == [True]


def test_check_holds_a_receiver_against_its_own_strings(cli):
    log = wrap.sbf(strings())
    (right,) = glonav.read(log).ephemerides
    assert cli("check", "-", "--receiver", stdin=log + receivers.sbf(right)).status == 0
    ran = cli("check", "-", "--receiver", stdin=log + receivers.sbf(right, tau=-right.tau))
    assert (ran.status, "flipped sign" in ran.out) == (1, True)
    ran = cli("check", "-", "--receiver", stdin=log)
    assert (ran.status, "switch on its ephemeris log" in ran.err) == (2, True)


def test_the_wrong_words_of_a_real_comnav_are_found(cli, captures):
    ran = cli("check", captures / "receivers/satpulse_k803_nav_glo.bin", "--receiver", "--format", "jsonl")
    found = [(row["word"], row["found"]) for row in ran.rows]
    assert sorted(found) == [("b_n", 0), *(("f_t", metres) for metres in (1, 4, 5, 7, 32)), ("t_k", 15241)]


@pytest.mark.parametrize(
    "name", ["sbf/sbfparser_log_0000.sbf", "novatel/edie_alllogs.bin", "novatel/libswiftnav_raw_glo_frame_ascii.log"]
)
def test_real_septentrio_and_novatel_receivers_agree_with_their_strings(cli, captures, name):
    assert cli("check", captures / name, "--receiver")[:2] == (0, "")


@pytest.mark.parametrize(
    ("name", "form"), [("greis/rtklib_javad_20110115.jps", "javad"), ("receivers/rtklib_oemv_200911218.gps", "nov")]
)
def test_a_receivers_records_agree_with_convbin(captures, tmp_path, name, form):
    needs.run_program("convbin", "-r", form, captures / name, "-n", tmp_path / "theirs.nav")
    theirs, ours = (orbits(glonav.read(path)) for path in (tmp_path / "theirs.nav", captures / name))
    assert len(theirs) > 3
    assert set(theirs) <= set(ours)
