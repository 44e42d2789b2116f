"""The command `glonav time`."""

from tests.support.samples import ALL_MESSAGES, STATION, dump, strings


def only(listed, *types):
    return [string for string in listed if string.type in types]


def test_an_assumed_t_b_is_said_in_the_result(cli):
    ran = cli("time", "-", "--format", "jsonl", stdin=dump(only(strings(), 3, 4, 5)))
    assert ran.rows[0]["t_b_source"] == "assumed"
    assert "warning: the t_b of R02 is assumed" in ran.err


def test_without_any_t_b_the_message_names_the_option(cli):
    log = dump(only(strings(), 3, 4, 5), tagged=False)
    ran = cli("time", "-", stdin=log)
    assert (ran.status, "--t-b" in ran.err) == (2, True)
    assert cli("time", "-", "--t-b", "15:15", stdin=log).status == 0
    assert "not a t_b" in cli("time", "-", "--t-b", "15:20", stdin=log).err


def test_typed_strings_of_one_satellite_need_no_sat(cli):
    typed = [string.hex for string in strings()[:5]]
    ran = cli("time", *typed, "--at", "2024-01-01T15:20")
    assert ran.out == cli("time", *typed, "--at", "2024-01-01T15:20", "--sat", "R02").out
    assert "\nUTC(SU)            2024-01-01 12:" in ran.out


def test_a_promise_is_not_printed_beside_an_offset_as_if_it_bounded_that(cli):
    *result, last = cli("time", STATION, "--sat", "R01", "--at", "2024-01-01T15:20").out.splitlines()
    assert last == "promised after correction: GLONASS 5.6 ns rms, UTC(SU) 1 us, GPS 30 ns rms"
    assert [line for line in result if "rms" in line or len(line) > 80] == []


def test_a_series_of_instants(cli):
    series = "--start", "2024-01-01T16:00", "--stop", "2024-01-01T16:20", "--step", 600, "--format", "jsonl"
    ran = cli("time", ALL_MESSAGES, *series)
    assert [(row["satellite"][11:16], row["sat"]) for row in ran.rows] == [
        (time, sat) for time in ("16:00", "16:10") for sat in ("R05", "R11")
    ]
    assert ran.rows[:2] == cli("time", ALL_MESSAGES, "--at", "2024-01-01T16:00", "--format", "jsonl").rows
    assert "rows left out: 2 too old" in ran.err


def test_a_miss_by_three_hours_hints_at_the_scale(cli):
    assert "--scale utc" in cli("time", STATION, "--at", "2024-01-01T12:20").err
    assert "--scale" not in cli("time", STATION, "--at", "2024-01-01T10:20").err


def test_a_gps_utc_that_the_table_contradicts_gets_a_warning(cli):
    assert "the leap-second table has 18 s" in cli("time", STATION, "--gps-utc", 17).err
    assert "warning" not in cli("time", STATION, "--gps-utc", 18).err
