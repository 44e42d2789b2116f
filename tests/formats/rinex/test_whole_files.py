"""The writer, the reader and the rules together."""

import gzip
from dataclasses import replace
from functools import cache

import pytest

import glonav
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, STATION, dump, golden, orbits, strings, with_words


@cache
def rinex(source=STATION, version="3.05"):
    return written(glonav.read(source), "out", rinex=version)


@pytest.mark.parametrize("version", ["2.11", "3.04", "3.05", "4.02"])
def test_each_version_gives_back_the_exact_broadcast_values(version):
    nav, back = glonav.read(STATION), glonav.read(rinex(version=version))
    assert orbits(back) == orbits(nav)
    assert [(e.channel, e.frame_time) for e in back.ephemerides] == [(e.channel, e.frame_time) for e in nav.ephemerides]
    assert {(time.epoch, time.tau_c) for time in back.time_parameters} == {
        (t.epoch, t.tau_c) for t in nav.time_parameters
    }


def test_4_02_holds_cdma_with_its_time_earth_and_ionosphere_records():
    nav, back = glonav.read(ALL_MESSAGES), glonav.read(rinex(ALL_MESSAGES, "4.02"))
    as_read = {"copies": 1, "origin": "rinex", "confirmed_by": ("neighbours", "another message")}
    assert list(back.ephemerides) == [replace(record, **as_read) for record in nav.ephemerides]
    for kind, words in (
        ("time_parameters", ("tau_c", "tau_c_dot", "tau_gps")),
        ("ionosphere", ("c_a", "c_f107", "c_ap")),
    ):
        ours, theirs = ({(r.sat, *(getattr(r, w) for w in words)) for r in getattr(n, kind)} for n in (nav, back))
        assert ours == theirs
    assert {record.ut1_utc for record in back.earth_rotation} == {3277 * 2**-16}


def test_the_signs_are_those_of_the_standard():
    frame = with_words(with_words(strings(), 4, tau=2**-12), 5, tau_c=2**-28, tau_gps=-(2**-25))
    text = rinex(dump(frame)).decode()
    assert "R02 2024 01 01 12 15 00-2.441406250000E-04" in text
    assert "GLUT -3.7252902985E-09" in text
    assert "GLGP  2.9802322388E-08" in text


def test_the_header_announces_a_leap_second_as_the_igs_does():
    assert b"    17    18  1929     7" in rinex(LEAP_SECOND)


def test_what_a_version_cannot_hold_is_counted(tmp_path):
    result = glonav.read(ALL_MESSAGES).write(tmp_path / "out", rinex="3.04")
    assert result.records == {"ephemeris": 4, "time": 1}
    assert result.left_out["CDMA records, which RINEX 3.04 cannot hold"] == 62
    with pytest.raises(glonav.GlonavError, match=r"CDMA needs --rinex 4\.02"):
        glonav.read(dump(strings("L3OC"))).write(tmp_path / "none", rinex="3.05")
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize("version", ["2.11", "3.04", "3.05", "4.02"])
def test_l_n_alone_still_makes_a_satellite_unhealthy(version):
    assert not glonav.read(rinex(dump(with_words(strings(), 3, l_n=1)), version)).ephemerides[0].healthy


def test_an_unknown_channel_stays_unknown():
    assert glonav.read(rinex(dump(strings()[:5]))).ephemerides[0].channel is None


def test_a_lost_line_makes_no_trusted_record():
    lines = rinex().splitlines(keepends=True)
    for lost in range(21, 25):
        nav = glonav.read(b"".join(lines[:lost] + lines[lost + 1 :]))
        assert set(orbits(nav)) < set(orbits(glonav.read(STATION)))
        assert nav.summary.rejected or any(record.suspect for record in nav.records)


def test_records_that_are_read_are_screened():
    record = glonav.read(STATION).ephemerides[0]
    x, y, z = record.position
    text = rinex(golden(record)).replace(f"{x / 1000:19.12E}".encode(), f"{x / 2000:19.12E}".encode())
    (read_back,) = glonav.read(text).records
    assert read_back.position == (x / 2, y, z)
    assert "off the GLONASS orbit" in read_back.suspect


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("E+", "D+").replace("E-", "d-").encode(),
        lambda text: "".join(line.ljust(90) + "\n\n" for line in text.splitlines()).encode(),
        lambda text: text.replace(" ", "\xa0").encode(),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
    ids=["UTF-16", "Fortran exponents", "padded lines", "from a web page", "gzip"],
)
@pytest.mark.parametrize("version", ["2.11", "3.05", "4.02"])
def test_files_as_saved(version, save):
    clean = rinex(version=version)
    assert glonav.read(save(clean.decode())).records == glonav.read(clean).records


@pytest.mark.parametrize("damage", [lambda line: line[:50] + b"\n", lambda line: line.replace(b".", b"x")])
def test_a_damaged_record_is_named_and_costs_no_other(damage):
    lines = rinex().splitlines(keepends=True)
    lines[23] = damage(lines[23])
    nav = glonav.read(b"".join(lines))
    assert len(nav.ephemerides) == 15
    assert [loss.split(": ")[1] for loss in nav.summary.losses] == ["line 22"]


@pytest.mark.parametrize(
    ("first_line", "complaint"),
    [(b"     3.04           OBSERVATION DATA    M", "holds observations"), (b"     5.00           N", "newer")],
)
def test_other_kinds_of_rinex_are_refused(first_line, complaint):
    with pytest.raises(glonav.InputError, match=complaint):
        glonav.read(first_line.ljust(60) + rinex()[60:])


def test_the_examples_of_the_4_02_specification(captures):
    nav = glonav.read(captures / "cdma/Example_table_A41_Rinex402.n")
    (time,), (earth,), (sky,) = nav.time_parameters, nav.earth_rotation, nav.ionosphere
    assert (time.sat, time.message, time.tau_c, time.tau_c_dot) == ("R26", "LXOC", 179 * 2**-31, 26 * 2**-49)
    assert (earth.ut1_utc, sky.c_f107) == (222 * 2**-16, 141)


def test_dlr_wrote_the_opposite_sign_in_2013(captures):
    with pytest.warns(glonav.GlonavWarning, match="disagree on the sign"):
        (time,) = glonav.read(captures / "rinex/BRDM00DLR_R_20130010000_01D_MN.rnx").time_parameters
    assert time.tau_c / 2**-31 == pytest.approx(-346, abs=15), "as broadcast eleven weeks before"


@pytest.mark.parametrize("name", ["BRDC00IGS_R_20230010000_01D_MN.rnx.gz", "BRD400DLR_S_20260680000_01D_MN.rnx.gz"])
def test_reading_a_real_file_by_columns_changes_nothing(captures, name):
    text = gzip.decompress((captures / "rinex" / name).read_bytes())
    assert glonav.read(text).records == glonav.read(text.replace(b"\n", b" \n")).records


@pytest.mark.parametrize("word", ["tau", "gamma", "delta_tau"])
def test_a_word_out_of_range_is_caught_among_records_that_are_read_by_columns(word):
    records = glonav.read(STATION).ephemerides
    text = rinex(golden(*records[:8], replace(records[8], **{word: 13 * 2**-40}), *records[9:]))
    written_as, too_large = (f"{-size if word == 'tau' else size:19.12E}".encode() for size in (13 * 2**-40, 0.5))
    suspects = [record.suspect for record in glonav.read(text.replace(written_as, too_large)).records]
    assert [reason.partition(" of ")[0] for reason in suspects if reason] == [f"{word} = 0.5 is outside its range"]


@pytest.mark.parametrize("name", ["out.rnx", "out.jsonl"])
def test_a_zero_byte_in_a_number_is_damage_and_one_after_a_line_is_not(name):
    nav = glonav.read(STATION)
    text = written(nav, name)
    assert glonav.read(text.replace(b"\n", b"\0\n\0")).records == glonav.read(text).records
    damaged = glonav.read(text.replace(b"6367215216", b"636\x00215216"))
    assert (len(damaged.ephemerides), sum(damaged.summary.rejected.values())) == (len(nav.ephemerides) - 1, 1)
