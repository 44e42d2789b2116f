"""The tables against real strings, and values that others published for them."""

import math
from pathlib import Path

import pytest

import glonav
from glonav.bits.codec import extract
from glonav.bits.packed import from_ints
from glonav.layouts import l1oc

ARCSECOND = math.pi / 648000
WITH_STRINGS = "ubx/*", "sbf/sbfparser*", "novatel/*", "android/*", "hex/*", "cdma/l3oc*"
# Two strings of this log fail the Hamming sums of the ICD, so they have no fields to encode.
DAMAGED = {("jdesbonnet_almanacs_20181104.ubx.gz", 193768), ("jdesbonnet_almanacs_20181104.ubx.gz", 285272)}


@pytest.mark.parametrize("pattern", WITH_STRINGS)
def test_every_real_string_encodes_to_its_own_bits(captures, pattern):
    distinct = {(string.hex, string.table): string for string in glonav.read_strings(sorted(captures.glob(pattern)))}
    assert distinct
    for string in distinct.values():
        if (Path(string.file).name, string.place) in DAMAGED:
            assert string.status == "bad"
        else:
            assert glonav.encode_string(string) == string.hex


def test_real_l3oc_gives_the_values_of_gnsstk(captures):
    nav = glonav.read(captures / "cdma/l3oc_R11_20220503.txt")
    (record,) = nav.ephemerides
    assert (record.n4, record.n_t, record.model, record.t_b, record.f_e, record.h_j) == (7, 854, 1, 47700, 3, 1)
    assert (record.tau, record.gamma) == (-3.990534241893329e-05, -9.201528428093297e-13)
    assert record.position == pytest.approx((-4131777.237892151, 11290402.94456482, -22486111.017227173), abs=1e-6)
    assert record.velocity == pytest.approx((-2037.8112019971013, -2312.2485717758536, -787.4494511634111), abs=1e-9)
    assert (record.copies, record.healthy, record.reference_point) == (2, False, "centre of mass")
    assert not nav.long_term_models, "all zeros means not supplied"


def test_real_type_25_agrees_with_the_iers(captures):
    nav = glonav.read(captures / "cdma/l3oc_R11_20220503.txt")
    (earth,), (sky,) = nav.earth_rotation, nav.ionosphere
    assert (earth.x_p / ARCSECOND, earth.y_p / ARCSECOND, earth.ut1_utc) == pytest.approx(
        (0.0936, 0.4753, -0.0974), abs=1e-3
    )
    assert (earth.utc_tai, sky.c_ap) == (-37, 12)


def test_real_type_20_describes_another_satellite(captures):
    (almanac,) = glonav.read(captures / "cdma/l3oc_R11_20220503.txt").almanacs
    assert (almanac.sat, almanac.tau_a) == ("R21", pytest.approx(298.5e-6, abs=1e-7))


def test_real_l1oc_bits_give_the_l3oc_orbit_of_the_same_satellite(captures):
    words = {}
    for line in (captures / "cdma/l1oc_R26_20250627_partial.txt").read_text().splitlines():
        if " 2025-06-27T00:15 " in line:
            number, _, _, last, bits = line.split()
            words |= extract(l1oc.BY_TYPE[int(number)], from_ints([int(bits, 2) << 250 - int(last)], 250))
    state = tuple(words[name][0] for name in ("x", "y", "z", "vx", "vy", "vz", "ax", "ay", "az"))
    # The writer of this file put each state under the next t_b, so the record is looked up by its content.
    records = glonav.read(captures / "cdma/178a_rnx.nav").records
    l3oc = [r for r in records if (r.kind, r.sat, r.message) == ("ephemeris", "R26", "L3OC")]
    assert state in [(*record.position, *record.velocity, *record.acceleration) for record in l3oc]


def test_real_frame_5_announces_the_leap_second_of_2015(captures):
    last = list(glonav.read_strings(captures / "hex/gnsstk_20150627.txt"))[-1]
    assert (last.table, last.fields["kp"], last.fields["ut1_utc"]) == ("FDMA string 14 of frame 5", 1, -689 * 2**-10)
