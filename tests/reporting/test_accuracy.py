import pytest

import glonav
from tests.reporting.precise import sp3, station
from tests.support.samples import STATION

DAY, PRECISE = "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz", "sp3/COD0MGXFIN_20230010000_01D_05M_ORB.SP3.gz"


def test_the_igs_merge_against_code(captures, cli):
    """The figures are those of an independent script."""
    *each, whole = cli("accuracy", captures / DAY, "--against", captures / PRECISE, "--format", "jsonl").rows
    orbit = [whole[f"{axis}_{figure}"] for axis in ("radial", "along", "across") for figure in ("mean", "rms")]
    assert (whole["sat"], whole["states"], sum(row["states"] for row in each)) == (None, 5780, 5780)
    assert [whole["orbit_median"], *orbit] == pytest.approx([2.72, -1.98, 2.02, -1.32, 2.20, 0.07, 0.83], abs=0.005)
    assert [whole["clock_rms"], whole["clock_scatter"]] == pytest.approx([8.65e-9, 3.18e-9], abs=0.005e-9)


@pytest.mark.parametrize(("system", "ahead"), [("GPS", 18), ("UTC", 0), ("TAI", 37)])
def test_known_errors_are_found_in_any_time_system(system, ahead):
    first, second, _, whole = glonav.accuracy(STATION, sp3(system, ahead=ahead))
    assert (whole.states, whole.radial_mean, whole.along_rms) == (
        6,
        pytest.approx(-2, abs=1e-3),
        pytest.approx(0, abs=2e-3),
    )
    assert [first.clock_rms, first.clock_scatter, second.clock_rms] == pytest.approx([10e-9, 0, 0], abs=2e-12)


def test_two_satellites_give_no_clock_figure():
    assert glonav.accuracy(station(), sp3(sats=(1, 2)))[-1].clock_rms is None


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda text: b"hello", "line 1: this is no SP3 file"),
        (lambda text: text[:-9], "line 10: damaged SP3 line"),
        (lambda text: text.replace(b"PR", b"PG"), "no GLONASS satellite"),
        (lambda text: text.replace(b"*  2024", b"*  2025"), "no state of a healthy satellite"),
    ],
)
def test_what_cannot_be_compared_is_refused(change, complaint):
    with pytest.raises(glonav.GlonavError, match=complaint):
        glonav.accuracy(station(), change(sp3()))


def test_a_comparison_needs_an_sp3_file():
    with pytest.raises(glonav.GlonavError, match="no SP3 file was given"):
        glonav.accuracy(station(), [])


def test_an_epoch_that_two_files_share_counts_once():
    assert glonav.accuracy(station(), [sp3(), sp3()])[-1].states == 6
