import pytest

from tests.support.rinex import fdma, header, numbers, read

GLONASS = fdma("2.11")
NOTE = "its first line does not say GLONASS, but its records are of that form and were read so"


def gps(root_of_axis=" 5.153650000000D+03"):
    """Its time of ephemeris, 25,200 s, stands where GLONASS has z, and would make a plausible radius in km."""
    lines = [numbers(10, 50, 4e-9, 1), numbers(2e-6, 0.01, 8e-6, root_of_axis), numbers(25200, 0, 1, 0)]
    lines += [numbers(1, 1, 1, 1)] * 4
    return " 5 24  1  1  7  0  0.0" + numbers(1e-4, 0, 0) + "\n" + "".join(f"   {line}\n" for line in lines)


@pytest.mark.parametrize("file_type", ["N", "NAVIGATION", "R", " "])
@pytest.mark.parametrize("chunk", [7, 1000])
def test_glonass_records_are_read_with_a_warning(file_type, chunk):
    found = read(header("2.11", file_type=file_type), GLONASS * 2, chunk=chunk)
    assert (found.column("x"), found.notes, found.losses) == ([16000500.0] * 2, [NOTE], [])


def test_a_file_that_says_glonass_gets_no_warning():
    assert read(header("2.11"), GLONASS).notes == []


@pytest.mark.parametrize(
    "root", [" 5.153650000000D+03", " 0.515365000000d+04", "  .649346000000E+04", "5.44060000000E+003"]
)
def test_a_keplerian_record_is_of_another_system(root):
    found = read(header("2.11", file_type="N"), gps(root), GLONASS, gps(root))
    assert (found.column("x"), found.counts.other_systems, found.losses) == ([16000500.0], 2, [])


@pytest.mark.parametrize("lines", range(1, 9))
def test_no_part_of_a_gps_record_is_taken_for_glonass(lines):
    cut = "".join(gps().splitlines(keepends=True)[:lines])
    found = read(header("2.11", file_type="N"), gps(), cut)
    assert (found.tables, found.notes) == ({}, [])


def test_a_long_record_without_an_orbit_is_a_loss():
    found = read(header("2.11", file_type="N"), gps(root_of_axis=0))
    assert (found.tables, found.losses) == ({}, [(4, "damaged record: it has 8 lines")])


def test_a_damaged_record_after_one_of_gps_is_a_loss():
    found = read(header("2.11", file_type="N"), gps(), GLONASS.replace("24", "2x", 1), GLONASS)
    assert (len(found.column("x")), found.losses) == (1, [(4, "damaged record: it has 12 lines")])


def test_a_geostationary_record_is_of_sbas():
    found = read(header("2.11", file_type="N"), fdma("2.11", x=40000.0, y=13000.0, z=0))
    assert (found.tables, found.counts.other_systems) == ({}, 1)
