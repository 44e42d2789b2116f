import numpy as np
import pytest

from glonav.records.kinds import EPHEMERIS
from glonav.records.objects import MadeRecords, cells_of, column_of, flattened, make_records, values_of
from tests.support.records import T_B, T_B_LABEL, almanac, ephemeris, later, table, time_parameters

TWO = [
    ephemeris(sat="R07", f_t=3, frame_time=later(-900), origin="rtcm", confirmed_by=("almanac",), healthy=False),
    ephemeris(message="L3OC", epoch=later(1800), f_t=-15, phase_centre=(0.5, 0.0, -1.0), suspect="a reason"),
]


@pytest.mark.parametrize(
    "records", [TWO, [time_parameters(sat=None, tau_gps=None)], [almanac(), almanac(healthy=True)]]
)
def test_records_come_back_from_their_table_with_every_key(records):
    assert list(map(vars, make_records(table(*records)))) == list(map(vars, records))


def test_the_cells_of_keys_are_named_by_their_columns():
    cells = cells_of(EPHEMERIS, {"sat": "R07", "frame_time": T_B, "velocity": (1.0, 2.0, 3.0), "ax": 4.0})
    assert cells == {"slot": 7, "sent": T_B_LABEL, "vx": 1.0, "vy": 2.0, "vz": 3.0, "ax": 4.0}


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("sat", ["R07", "R01"]),
        ("phase_centre", [None, (0.5, 0.0, -1.0)]),
        ("dz_pc", [None, -1.0]),
        ("accuracy", [4.0, 0.01]),
        ("t_b", [54900, 56700]),
        ("t_k", [54000, None]),
        ("reference_point", ["phase centre", "centre of mass"]),
    ],
)
def test_the_values_of_a_key_a_component_or_a_derived_key(name, wanted):
    assert values_of(table(*TWO, *TWO), name) == wanted * 2


@pytest.mark.parametrize("rows", [0, 1, 3])
def test_a_constant_column_gives_a_value_for_each_row(rows):
    records = table(*TWO, *TWO).having(e_n=5).take(np.arange(rows))
    assert values_of(records, "e_n") == [5] * rows


def test_the_column_of_a_key_may_be_derived():
    assert (column_of(table(*TWO), "sat").tolist(), column_of(table(*TWO), "n4").tolist()) == ([7, 1], [8, 8])


def test_a_name_that_is_no_key_raises():
    with pytest.raises(KeyError, match="tua"):
        values_of(table(*TWO), "tua")


def test_flattening_splits_vectors_and_leaves_other_tuples():
    flat = flattened({"position": (1.0, 2.0, 3.0), "phase_centre": None, "confirmed_by": ("a", "b", "c")})
    assert flat == {
        "x": 1,
        "y": 2,
        "z": 3,
        "dx_pc": None,
        "dy_pc": None,
        "dz_pc": None,
        "confirmed_by": ("a", "b", "c"),
    }


def test_an_object_is_made_once_whichever_view_asks_for_it():
    made, whole = MadeRecords(), table(*TWO)
    (second,) = made.pick(whole.view(np.array([1])), np.array([0]))
    assert (second, len(made)) == (TWO[1], 1)
    both = made.pick(whole.view(np.arange(2)), np.array([1, 0, 1]))
    assert (both, both[0] is both[2] is second, len(made)) == ([TWO[1], TWO[0], TWO[1]], True, 2)
