"""Wrong records that pass every check of their own, and right ones that look like them."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

import glonav
from glonav.simulation import simulate
from tests.support.logs import written
from tests.support.samples import changed, dump, golden, orbits, strings, utc

WRONG = "opposite-satellite", "second-satellite", "turned-orbit", "wrong-clock", "wrong-bit"


@pytest.fixture(scope="module", autouse=True)
def orbits_are_integrated_once():
    """Most of these streams differ only in their faults, which are planted in a copy of the constellation."""
    integrate, made = simulate.nominal, {}

    def remembered(epochs, leaps, random):
        key = epochs.tobytes(), str(leaps.steps), str(random.bit_generator.state)
        if key not in made:
            made[key] = integrate(epochs, leaps, random)
        return made[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simulate, "nominal", remembered)
        yield


@cache
def records(*faults, hours=6, sats=(1, 5), start="2024-01-01T12:00", **settings):
    """As one copy of each, with no almanac, which is the least to go on."""
    return glonav.simulate(start=start, duration=hours * 3600, sats=sats, faults=faults, **settings).ephemerides


def read(listed, **settings):
    return glonav.read(golden(*(replace(record, suspect=None) for record in listed)), **settings)


def verdicts(listed):
    return [(record.sat, record.epoch, record.message, bool(record.suspect)) for record in listed]


def suspects(nav):
    return [record.suspect for record in nav.records if record.suspect]


@pytest.mark.parametrize("length", ["30m", "4h"])
@pytest.mark.parametrize("kind", WRONG)
def test_there_and_back_is_wrong_however_long(kind, length):
    sent = records(f"{kind},R01,2024-01-01T13:00,{length}")
    assert verdicts(read(sent).records) == verdicts(sent)
    assert any(record.suspect for record in sent)


@pytest.mark.parametrize("kind", WRONG)
def test_the_same_from_the_strings_of_every_message(kind):
    stream = glonav.simulate(duration=3 * 3600, sats=(1, 5), messages=("FDMA", "L3OC"), faults=f"{kind},R01")
    nav = glonav.read(stream.text())
    assert verdicts(record for record in nav.records if record.kind == "ephemeris") == verdicts(stream.ephemerides)


def test_the_outage_of_april_2014():
    sent = records("turned-orbit,all,2024-01-01T14:00,10h", hours=14, sats=None)
    assert verdicts(read(sent).records) == verdicts(sent)


def test_a_wrong_name_is_caught_when_it_comes_first_and_is_the_majority():
    sent = records("opposite-satellite,R01,2024-01-01T12:00,4h")
    assert verdicts(read(sent).records) == verdicts(sent)


@pytest.mark.parametrize("start", ["12:00", "17:30"])
def test_a_lone_record_at_either_end_is_caught(start):
    sent = records(f"wrong-bit,R01,2024-01-01T{start}")
    assert verdicts(read(sent).records) == verdicts(sent)


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        ("clock-step,R01", "clock step"),
        ("manoeuvre,R01", "orbit step"),
        ("second-satellite,R01,2024-01-01T15:00,9h", "new satellite"),
    ],
)
def test_a_lasting_change_costs_nothing_and_is_an_event(fault, kind):
    nav = read(records(fault))
    assert suspects(nav) == []
    assert [(event.kind, event.sat, event.epoch) for event in nav.summary.events] == [
        (kind, "R01", utc("2024-01-01T15:15"))
    ]


@pytest.mark.parametrize(
    ("start", "leap"), [("2016-12-31T22:30", 0), ("2024-06-30T22:30", 1), ("2024-06-30T22:30", -1)]
)
def test_a_leap_second_costs_nothing_even_if_no_table_has_it(start, leap):
    nav = read(records(hours=2, start=start, leap_second=leap))
    assert (suspects(nav), nav.summary.events) == ([], ())


def test_a_gap_of_days_costs_nothing():
    nav = read([*records(), *records(hours=0.5, start="2024-01-04T12:00", seed=1)])
    assert (suspects(nav), nav.summary.events, nav.ephemerides[-1].confirmed_by) == ([], (), ())


@pytest.mark.parametrize("error", [40e-9, 1e-6])
def test_the_neighbours_break_a_tie(error):
    nav = read([replace(records()[6], tau=records()[6].tau + error), *records()])
    assert (orbits(nav), len(suspects(nav))) == (orbits(read(records())), 1)


def test_many_stations_merge_into_one_clean_file(tmp_path, cli):
    for station, faults in enumerate([(), ("wrong-clock,R01",), ("wrong-clock,R01",), ("opposite-satellite,R05",)]):
        read(records(*faults), use="all").write(tmp_path / f"{station}.rnx")
    assert cli("convert", tmp_path, "-o", tmp_path / "day").status == 0
    assert orbits(glonav.read(tmp_path / "day")) == orbits(read(records()))


def test_two_that_disagree_with_nothing_to_decide_are_believed_with_a_warning():
    with pytest.warns(glonav.GlonavWarning, match="nothing tells which is right"):
        nav = read(records("wrong-clock,R01", hours=1, sats=1))
    assert [record.confirmed_by for record in nav.ephemerides] == [(), ()]


def test_another_message_catches_a_record_with_no_neighbour():
    cdma, wrong = records(messages="L3OC", sats=1), [r for r in records("wrong-clock,R01", sats=1) if r.suspect]
    assert suspects(read([*cdma, *wrong])) == ["its clock is 80,000 ns from that of the L3OC message"]


def test_the_almanac_catches_a_record_that_was_heard_once():
    sent = strings(duration=300)
    almanac = [string for string in sent if string.type >= 5]
    (reason,) = suspects(glonav.read(dump([*sent[:3], changed(sent[3], tau=1e-3), *almanac])))
    assert reason.endswith("ns from the almanac's")


def test_a_clock_without_orbit_is_held_against_its_neighbours():
    log = glonav.simulate(duration=7200, sats=1, faults="wrong-clock").text()
    nav = glonav.read(dump(string for string in glonav.read_strings(log) if 2 <= string.type <= 5))
    assert [record.kind for record in nav.records if record.suspect] == ["clock"]


def test_an_unhealthy_record_proves_nothing_about_a_healthy_one():
    sent = records("wrong-clock,R01,2024-01-01T12:30,9h", sats=1)
    assert suspects(read([replace(record, healthy=not record.suspect) for record in sent])) == []


def test_tau_c_is_held_against_the_other_satellites():
    sent = [string for sat in (1, 2, 3) for string in strings(sats=sat)]
    sent[4] = changed(sent[4], tau_c=sent[4].fields["tau_c"] + 2**-22)
    nav = glonav.read(dump(sent))
    assert suspects(nav) == ["tau_c is 238 ns from that of the other satellites"]
    assert {record.confirmed_by for record in nav.time_parameters} == {("other satellites",)}


def test_a_record_says_what_confirms_it():
    nav = glonav.read(glonav.simulate(duration=3600, sats=1, messages=("FDMA", "L1OC")).text())
    assert {record.confirmed_by for record in nav.ephemerides} == {
        ("repeats", "neighbours", "another message", "almanac")
    }


def test_a_caller_may_ask_for_confirmed_records_only():
    lone = replace(records()[0], sat="R20", epoch=records()[0].epoch + timedelta(5))
    assert read([*records(), lone]).satellites == ("R01", "R05", "R20")
    assert read([*records(), lone], use="confirmed").satellites == ("R01", "R05")


def test_a_caller_may_ask_for_suspect_records_and_is_told(cli):
    sent = records("turned-orbit,R01")
    (wrong,) = (record for record in sent if record.suspect)
    with pytest.warns(glonav.GlonavWarning, match="1 suspect records are used"):
        nav = read(sent, use="all")
    assert len(glonav.read(written(nav, "out")).records) == len(sent)
    (row,) = cli(
        "orbit", "-", "--use", "all", "--sat", 1, "--start", wrong.epoch, "--format", "jsonl", stdin=golden(*sent)
    ).rows
    assert (row["status"], row["x"]) == ("suspect", wrong.position[0])


@pytest.mark.parametrize("fault", ["turned-orbit,R01,2024-01-01T13:00,3h", "opposite-satellite,R01", "clock-step,R01"])
def test_the_live_decoder_gives_a_record_again_until_its_verdict_is_right(fault):
    sent = records(fault)
    given = glonav.Decoder().feed(golden(*(replace(record, suspect=None) for record in sent)))
    last = {(record.epoch, record.sat): record for record in given}
    assert verdicts(last[key] for key in sorted(last)) == verdicts(sent)
    assert len(given) > len(sent) or "opposite" in fault


def test_the_igs_merge_of_2024_gives_its_right_records(captures):
    nav = glonav.read(captures / "rinex/BRDC00IGS_R_20240010000_01D_MN.rnx.gz")
    assert (len(nav.ephemerides), sum("this is the state of" in reason for reason in suspects(nav))) == (1114, 85)


def test_the_reason_says_whose_state_it_is():
    sent = records("opposite-satellite,R01")
    for heard in sent, [r for r in sent if (r.sat, r.epoch) != ("R05", utc("2024-01-01T15:15"))]:
        assert suspects(read(heard)) == ["misfiled: this is the state of R05"]


def test_a_file_that_starts_during_the_outage_of_april_2014_gives_its_right_records(captures):
    with pytest.warns(glonav.GlonavWarning, match="no manoeuvre could do"):
        nav = glonav.read(captures / "rinex/BRDC00GOP_R_20140920000_01D_MN.rnx.gz")
    assert (len(nav.ephemerides), sum(reason.startswith("off its orbit") for reason in suspects(nav))) == (997, 148)


def test_a_station_file_with_moscow_dates_has_no_new_satellite(captures):
    nav = glonav.read(captures / "rinex/badg3170.15g")
    assert (suspects(nav), nav.summary.events) == (["misdated: this is its state of a day earlier"] * 61, ())


def test_almanacs_a_last_bit_apart_are_all_right(captures):
    assert suspects(glonav.read(captures / "ubx/jdesbonnet_almanacs_20181104.ubx.gz")) == []
