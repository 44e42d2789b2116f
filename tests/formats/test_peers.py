"""Other programs read what we write, and we agree with what they write."""

import io
import math
import struct
from dataclasses import replace

import numpy as np
import pytest

import glonav
from tests.support import needs, wrap
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, STATION, orbits, strings

QZSL = "ubx/qzsl6tool_20230919-114418.ubx"


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("version", ["2.11", "3.04", "3.05"])
def test_georinex_reads_our_rinex(tmp_path, version):
    georinex, nav = needs.module("georinex"), glonav.read(STATION)
    nav.write(tmp_path / "out.rnx", rinex=version)
    theirs = georinex.load(tmp_path / "out.rnx")
    assert (theirs.sizes["sv"], theirs.sizes["time"]) == (8, 2)
    for record in nav.ephemerides:
        row = theirs.sel(sv=record.sat, time=np.datetime64(record.epoch.replace(tzinfo=None)))
        names = "SVclockBias", "SVrelFreqBias", "X", "Y", "Z", "dX", "dY", "dZ", "dX2", "dY2", "dZ2", "FreqNum"
        ours = -record.tau, record.gamma, *record.position, *record.velocity, *record.acceleration, record.channel
        assert [float(row[name]) for name in names] == pytest.approx(ours, rel=1e-12, abs=0)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("version", ["2.11", "3.04", "3.05"])
@pytest.mark.parametrize("unknown", ["channel", "e_n"])
def test_georinex_reads_a_record_with_an_unknown_word(tmp_path, version, unknown):
    record = glonav.read(STATION).ephemerides[0]
    glonav.read(replace(record, **{unknown: None})).write(tmp_path / "out.rnx", rinex=version)
    theirs = needs.module("georinex").load(tmp_path / "out.rnx")
    assert [theirs[name].item() for name in "XYZ"] == pytest.approx(record.position, rel=1e-12)


def test_pyrtcm_reads_our_1020(captures):
    pyrtcm, nav = needs.module("pyrtcm"), glonav.read(captures / QZSL)
    messages = [message for _, message in pyrtcm.RTCMReader(io.BytesIO(written(nav, "out.rtcm3")), quitonerror=2)]
    assert len(messages) == 9
    for message, record, time in zip(messages, nav.ephemerides, nav.time_parameters, strict=True):
        assert (int(record.sat[1:]), record.channel, 59) == (message.DF038, message.DF040 - 7, message.DF110)
        assert (message.DF129, message.DF134) == (1358, 7)
        assert (time.tau_c, time.tau_gps) == (message.DF133 * 2**-31, message.DF135 * 2**-30)
        assert (record.tau, record.gamma) == (message.DF124 * 2**-30, message.DF121 * 2**-40)
        theirs = [1000 * getattr(message, f"DF{number}") for number in (112, 115, 118, 111, 114, 117, 113, 116, 119)]
        assert theirs == pytest.approx([*record.position, *record.velocity, *record.acceleration], rel=1e-15)


@pytest.mark.parametrize("form", ["ubx", "stq", "hemis"])
def test_convbin_reads_the_same_orbits_from_trk_sfrbx_skytraq_and_hemisphere(tmp_path, form):
    sent = strings(duration=60, start="2024-01-01T12:29:30")
    bin96 = wrap.hemisphere_packet(96, struct.pack("<HHd288x", 0, *wrap.gps_week_and_seconds(sent[0].time)))
    logs = {
        "ubx": wrap.nav_sol(sent[0].time) + wrap.trk_sfrbx(sent),
        "stq": wrap.skytraq_time(sent[0].time) + wrap.skytraq(sent),
        "hemis": bin96 + wrap.hemisphere(sent),
    }
    (log := tmp_path / "log").write_bytes(logs[form])
    needs.run_program("convbin", log, "-r", form, "-ro", "-ENAGLO", "-n", tmp_path / "theirs.nav")
    theirs = orbits(glonav.read(tmp_path / "theirs.nav"))
    assert (orbits(glonav.read(log)), len(theirs)) == (theirs, 2)


def fixes(folder, navigation):
    options = "-p", 0, "-sys", "R", "-e", "-o", folder / "fixes.pos"
    needs.run_program("rnx2rtkp", *options, folder / "log.obs", navigation)
    lines = (line.split() for line in (folder / "fixes.pos").read_text().splitlines() if not line.startswith("%"))
    return {tuple(line[:2]): [float(part) for part in line[2:5]] for line in lines}


@pytest.mark.parametrize("version", ["2.11", "3.04", "3.05"])
def test_rnx2rtkp_fixes_the_same_positions_from_our_rinex_as_from_convbins(captures, tmp_path, version):
    # Debian's rnx2rtkp uses GPS whatever -sys says, so the other systems are kept out of the files.
    others = [word for system in "GEJCSI" for word in ("-y", system)]
    needs.run_program("convbin", captures / QZSL, *others, "-o", tmp_path / "log.obs", "-n", tmp_path / "theirs.nav")
    glonav.read(captures / QZSL).write(tmp_path / "ours.nav", rinex=version)
    ours, theirs = (fixes(tmp_path, tmp_path / name) for name in ("ours.nav", "theirs.nav"))
    assert len(theirs) > 30
    assert ours.keys() == theirs.keys()
    assert max(math.dist(ours[epoch], theirs[epoch]) for epoch in ours) < 0.002


@pytest.mark.parametrize(
    ("name", "count"), [(QZSL, 9), ("ubx/pygnssutils_testobsnavdata.ubx", 8), ("ubx/gpsd_zed-f9p-sfrbx.log", 1)]
)
def test_a_real_log_checks_clean_against_convbins_rinex_of_it(captures, tmp_path, name, count):
    needs.run_program("convbin", "-r", "ubx", captures / name, "-n", tmp_path / "theirs.nav")
    comparison = glonav.check(captures / name, tmp_path / "theirs.nav")
    assert (comparison.differences, comparison.compared) == ((), count)


@pytest.mark.parametrize("source", [None, ALL_MESSAGES], ids=["nominal", "from a file"])
def test_convbin_decodes_a_simulated_log_to_the_ephemerides_that_went_in(tmp_path, source):
    stream = glonav.simulate(source, start="2024-01-01T20:00", duration=7200)
    stream.write(tmp_path / "log.ubx")
    needs.run_program("convbin", tmp_path / "log.ubx", "-n", tmp_path / "theirs.nav")
    words = "sat", "epoch", "tau", "gamma", "position", "velocity", "acceleration", "channel"
    theirs, ours = (
        [[getattr(record, word) for word in words] for record in side.ephemerides]
        for side in (glonav.read(tmp_path / "theirs.nav"), stream)
    )
    assert (theirs, len(ours)) == (ours, 8 if source else 96)
