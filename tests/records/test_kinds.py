import numpy as np
import pytest

import glonav
from glonav.records import kinds
from glonav.records.columns import ColumnError, Kind
from glonav.records.keys import key, record
from glonav.records.kinds import CLOCK, EPHEMERIS, KINDS, TIME, RecordKind, as_records, csv_keys, record_kind
from glonav.records.table import Table
from tests.support.records import ephemeris, table

# The columns of CSV as they were released. They never move: new ones go after them.
OF_EVERY_RECORD = "sat message epoch copies repaired suspect inferred frame_time origin l_n l_j confirmed_by"
RELEASED = {
    "ephemeris": "tau gamma beta x y z vx vy vz ax ay az channel healthy delta_tau model f_t p2 e_n b_n c_n p p1 p3 p4 "
    "h_j e_e e_t r_e r_t f_e dx_pc dy_pc dz_pc reference_point accuracy interval n4 n_t t_b t_k",
    "time": "tau_c tau_c_dot tau_gps",
    "almanac": "channel healthy tau_a node_longitude inclination eccentricity perigee period period_rate "
    "model e_a sr_a",
    "earth_rotation": "ut1_utc ut1_utc_dot ut1_utc_ddot x_p x_p_dot x_p_ddot y_p y_p_dot y_p_ddot utc_tai",
    "ionosphere": "c_a c_f107 c_ap",
    "leap_second": "step",
    "long_term": "ax0 ay0 az0 ax1 ay1 az1 ax2 ay2 az2 ax3 ay3 az3 ax4 ay4 az4",
    "yaw_turn": "psi_in sn omega_in omega_dot omega_max tau_1 tau_2",
    "clock": "tau gamma beta t_b_source healthy delta_tau model f_t e_n b_n h_j e_t r_t",
}


def having(property_name):
    return {kind.name for kind in KINDS if getattr(kind, property_name)}


@pytest.mark.parametrize("names", [list(RELEASED), ["clock", "almanac"], *([name] for name in RELEASED)], ids=" ".join)
def test_the_released_columns_of_csv_stay_in_front_and_in_order(names):
    released = list(dict.fromkeys(" ".join([OF_EVERY_RECORD, *(RELEASED[name] for name in names)]).split()))
    now = csv_keys(kinds.KIND_BY_NAME[name] for name in names)
    assert now[: len(released)] == released, "give the new key an `added` above all others"


def test_the_kinds_keep_their_released_order():
    assert [kind.name for kind in KINDS][: len(RELEASED)] == list(RELEASED)


def test_a_key_that_is_added_to_an_early_kind_goes_after_those_of_all_kinds():
    @record
    class Longer(glonav.Ephemeris):
        kind = "longer ephemeris"
        extra: int | None = key("", "new", default=None, added=1000)

    assert csv_keys([RecordKind(Longer), TIME]) == [*csv_keys([EPHEMERIS, TIME]), "extra"]


def test_what_each_kind_knows_of_itself():
    assert having("of_system") == {"time", "earth_rotation", "ionosphere", "leap_second"}
    assert having("daily") == {"almanac", "earth_rotation", "ionosphere"}
    assert having("has_clock") == having("main_words") == {"ephemeris", "clock"}


def test_a_live_stream_keeps_36_hours_of_clocks_and_an_almanac_from_each_sender_of_three_messages():
    kept = {kind.name: kind.rows_kept_live for kind in KINDS}
    assert (kept["ephemeris"], kept["clock"], kept["almanac"], kept["time"]) == (36 * 2, 36 * 2, 24 * 3, 6)


def test_the_words_of_a_kind_are_its_own_stored_columns():
    assert TIME.words == ("tau_c", "tau_c_dot", "tau_gps")
    assert ("x" in EPHEMERIS.words, "t_b" in EPHEMERIS.words, "t_b" in EPHEMERIS) == (True, False, False)
    assert kinds.COMPONENTS["phase_centre"] == ("dx_pc", "dy_pc", "dz_pc")


def test_a_record_that_does_not_say_how_it_was_heard_has_no_place_and_no_sender():
    row = table(ephemeris()).rows()[0]
    assert (row.first, row.last, row.sender, np.isnan(row.last_sent)) == (-1, -1, 0, True)


def test_only_a_table_of_records_has_a_record_kind():
    assert record_kind(Table(TIME)) is TIME
    with pytest.raises(TypeError, match="'pebbles' holds no records"):
        record_kind(Table(Kind("pebbles", [])))


def test_records_take_their_columns_from_any_table_and_leave_out_undated_rows():
    source = table(ephemeris(tau=1.0), ephemeris(tau=2.0))
    assert as_records(CLOCK, source, gamma=0.5).stack(["tau", "gamma"]).tolist() == [[1.0, 2.0], [0.5, 0.5]]
    assert as_records(CLOCK, source, epoch=np.array([np.nan, 900.0]))["tau"].tolist() == [2.0]


def test_records_without_a_health_are_refused_and_do_not_pass_for_healthy():
    source = table(ephemeris()).converted(CLOCK, ["slot", "message", "epoch", "tau", "gamma"])
    with pytest.raises(ColumnError, match="not given its column 'healthy'"):
        as_records(CLOCK, source)
