"""Against another decoder's records, nothing that was not compared passes in silence."""

import json
import warnings
from dataclasses import replace

import pytest

import glonav
from glonav.testing import assert_matches
from tests.integrity.made import at, ephemeris
from tests.support import records
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, STATION, golden

NAV = glonav.read(STATION)
RINEX = written(NAV, "out.rnx", rinex="3.04").decode()


def rows(chosen=NAV.ephemerides, **columns):
    """A table of some records. Each further column is a function of the record."""
    table = []
    for record in chosen:
        own = {name: column(record) for name, column in columns.items()}
        table.append({"sat": record.sat, "epoch": record.epoch, "tau": record.tau} | own)
    return table


def found(reference, source=NAV, **options):
    return [(each.change, each.word) for each in glonav.check(source, reference, **options).differences]


def test_a_right_table_is_complete():
    comparison = glonav.check(NAV, rows(), complete=True)
    assert str(comparison).endswith(
        "\nno differences: 16 records compared, 0 only in the input, 0 only in the reference"
    )


@pytest.mark.parametrize("blank", ["", "NaN", "-nan", "null", None])
@pytest.mark.parametrize("word", ["tau", "e_n", "b_n", "healthy", "t_b"])
def test_a_blank_where_we_have_a_value_is_a_difference(word, blank):
    table = rows(**{word: lambda record: getattr(record, word)})
    table[3][word] = blank
    (difference,) = glonav.check(NAV, table).differences
    assert str(difference).startswith(f"R04 FDMA 2024-01-01T12:15:00Z ephemeris: {word}: broadcast ")
    assert (difference.expected, difference.hint) == (None, "the reference gives no value")


def test_a_key_that_one_object_lacks_is_a_blank():
    table = rows()
    del table[0]["tau"]
    assert found(table) == [("changed", "tau")]


@pytest.mark.parametrize("word", ["beta", "e_t"])
def test_a_blank_for_a_word_that_fdma_does_not_send_is_none(word):
    assert found(rows(**{word: lambda _: None})) == []


def test_a_blank_beta_of_cdma_is_a_difference():
    source = golden(records.ephemeris(message="L3OC"))
    assert found(rows([records.ephemeris()], beta=lambda _: None), source) == [("changed", "beta")]


def rinex_with(line, field, text):
    """One field of R02's first record is replaced."""
    lines = RINEX.split("\n")
    index = next(number for number, old in enumerate(lines) if old.startswith("R02")) + line
    start = 4 + 19 * field
    lines[index] = lines[index][:start] + text.rjust(19) + lines[index][start + 19 :]
    return "\n".join(lines).encode()


@pytest.mark.parametrize(("line", "word"), [(2, "channel"), (3, "e_n")])
def test_a_blank_in_rinex_is_a_difference(line, word):
    assert found(rinex_with(line, 3, "")) == [("changed", word)]


@pytest.mark.parametrize("text", ["", "NaN"])
def test_a_record_that_rinex_has_damaged_is_a_difference_unless_the_input_has_it_so(text):
    damaged = rinex_with(0, 1, text)
    (difference,) = glonav.check(NAV, damaged).differences
    assert str(difference).startswith(
        "line: cannot be compared\n    the reference has a damaged record: <bytes>: line "
    )
    assert found(damaged, damaged) == []


def test_a_wrong_duplicate_beside_a_right_record_is_a_difference():
    right = [ephemeris(hours) for hours in (0, 0.5, 1)]
    doubled = glonav.read(golden(*right, ephemeris(0.5, ns=5000)))
    assert [record.suspect is None for record in doubled.records].count(False) == 1
    assert found(doubled, golden(*right)) == [("changed", "tau")]
    assert found(doubled, doubled) == []


@pytest.mark.parametrize(("origin", "differences"), [("rinex", [("changed", "tau")]), ("strings", [])])
def test_a_record_that_we_made_from_the_strings_and_reject_does_not_excuse_a_decoder_that_keeps_it(origin, differences):
    def side(origin):
        right = [ephemeris(hours, origin=origin) for hours in (0, 0.5, 1)]
        return glonav.read(golden(*right, ephemeris(0.5, ns=5000, origin=origin)))

    assert found(side(origin), side("strings")) == differences


def test_a_decoder_that_has_only_the_record_that_we_reject_differs():
    ours = golden(*(ephemeris(hours) for hours in (0, 0.5, 1)), ephemeris(0.5, ns=5000))
    assert found(rows([ephemeris(0.5, ns=5000)]), ours) == [("changed", "tau")]


def test_the_marker_that_convert_writes_for_a_suspect_flag_is_no_difference():
    right = [ephemeris(hours) for hours in (0, 0.5, 1.5)]
    ours = glonav.read(golden(*right, ephemeris(1, metres=5e6, healthy=False)))
    converted = written(ours, "out.rnx")
    assert len(glonav.read(converted).records) == 4
    assert found(converted, ours) == []
    assert ("changed", "healthy") in found(converted, golden(*right, ephemeris(1)))


def test_missing_and_invented_records_are_named_last_and_fail_when_complete(cli):
    table = rows([*NAV.ephemerides[2:], replace(NAV.ephemerides[0], sat="R20", tau=0.1)])
    text = "sat,epoch,tau\n" + "".join(f"{row['sat']},{row['epoch']},{row['tau']}\n" for row in table)
    ran = cli("check", STATION, "--against", "-", stdin=text)
    assert (ran.status, ran.out) == (0, "")
    assert ran.err.splitlines()[-1] == (
        "no differences: 14 records compared, 2 only in the input, 1 only in the reference; not compared, which "
        "--complete makes a failure: 2 ephemeris records that the reference lacks; "
        "1 ephemeris record that the input lacks"
    )
    ran = cli("check", STATION, "--against", "-", "--complete", stdin=text)
    assert ran.status == 1
    assert ran.out.splitlines() == [
        "R01 FDMA 2024-01-01T12:15:00Z ephemeris: only in the broadcast",
        "R02 FDMA 2024-01-01T12:15:00Z ephemeris: only in the broadcast",
        "R20 FDMA 2024-01-01T12:15:00Z ephemeris: only in the reference",
    ]


def test_the_helper_warns_of_what_passed_unseen():
    with pytest.warns(glonav.GlonavWarning, match="complete=True makes a failure: 1 ephemeris record that"):
        assert_matches(NAV, rows()[1:])
    with pytest.raises(AssertionError, match="only in the broadcast"):
        assert_matches(NAV, rows()[1:], complete=True)
    with warnings.catch_warnings(action="error"):
        assert_matches(NAV, rows())


def test_a_reference_owes_no_suspect_record():
    right = [ephemeris(hours) for hours in (0, 0.5, 1.5)]
    assert found(rows(right), golden(*right, ephemeris(1, metres=5e6)), complete=True) == []


def test_a_reference_owes_no_message_that_it_never_gives():
    nav = glonav.read(ALL_MESSAGES)
    comparison = glonav.check(nav, rows(nav.select(message="FDMA").ephemerides), complete=True)
    assert comparison
    assert "only the input holds them: L1OC ephemeris, L3OC ephemeris, time, almanac," in comparison.notes[-1]


def test_a_header_owes_no_more_than_its_one_tau_c_but_records_of_time_owe_all():
    assert found(RINEX.encode(), complete=True) == []
    assert found(glonav.read(golden(*NAV.ephemerides, *NAV.time_parameters[1:])), complete=True) == [("extra", None)]


def test_an_unknown_column_is_named_and_fails_when_complete_unless_it_is_ignored():
    table = rows(TauN=lambda _: 0.1)
    assert glonav.check(NAV, table).not_compared == ("the unknown column 'taun'",)
    assert found(table, complete=True) == [("not compared", "taun")]
    assert found(table, complete=True, ignore="TauN") == []


@pytest.mark.parametrize("options", [{"ignore": "tau"}, {"ignore": "tau", "complete": True}])
def test_a_table_of_which_no_word_is_compared_is_an_error(options):
    with pytest.raises(glonav.GlonavError, match="nothing was compared: the reference gives no word"):
        glonav.check(NAV, rows(), **options)


def test_a_word_that_only_some_records_have_on_both_sides_is_noted():
    ours = golden(records.ephemeris(f_t=2), records.ephemeris(sat="R02"))
    table = rows([records.ephemeris(), records.ephemeris(sat="R02")], f_t=lambda _: 2)
    assert "not compared in some ephemeris records: f_t" in glonav.check(ours, table).notes


@pytest.mark.parametrize(("tau", "differences"), [(1e-4, []), (2e-4, [("changed", "tau")])])
def test_a_clock_alone_is_held_against_the_clock_in_an_ephemeris(tau, differences):
    other = records.ephemeris(sat="R09", tau=3e-4)
    with_clock = glonav.read(golden(other, records.clock(tau=tau)))
    with_ephemeris = glonav.read(golden(other, records.ephemeris()))
    assert found(with_ephemeris, with_clock, complete=True) == differences
    assert found(with_clock, with_ephemeris, complete=True) == differences


@pytest.mark.parametrize(("origin", "differences"), [("rinex", []), ("receiver", [("changed", "b_n")])])
def test_the_low_bits_of_b_n_count_only_where_both_sides_keep_them(origin, differences):
    ours = golden(records.ephemeris(b_n=1, origin="receiver"))
    assert found(glonav.read(golden(records.ephemeris(b_n=0, origin=origin))), ours) == differences


@pytest.mark.parametrize(("flags", "differences"), [({"b_n": 0, "l_n": 1}, []), ({"b_n": 4, "l_n": 1}, ["healthy"])])
def test_a_side_without_l_n_is_held_to_the_health_by_b_n(flags, differences):
    ours = golden(records.ephemeris(healthy=False, **flags))
    theirs = glonav.read(golden(records.ephemeris(b_n=0)))
    assert [word for _, word in found(theirs, ours)] == differences


def test_lxoc_is_either_cdma_message_and_not_fdma():
    ours = golden(records.ephemeris(message="L3OC"), records.ephemeris(tau=5e-4))
    assert found(rows([records.ephemeris()], message=lambda _: "LXOC"), ours, complete=True) == []


def test_each_of_a_crowd_of_rivals_finds_its_twin():
    crowd = [records.ephemeris(tau=number * 2**-20) for number in range(300)]
    nav = glonav.read(golden(*crowd))
    assert found(nav, nav) == []
    assert found(golden(*reversed(nav.records)), nav) == []


def test_an_unknown_key_of_a_golden_file_fails_when_complete():
    reference = golden(ephemeris()).replace(b'"p4"', b'"P4": 1, "p4"')
    assert glonav.check(golden(ephemeris()), reference).not_compared == ("the unknown key 'P4'",)
    assert found(reference, golden(ephemeris()), complete=True) == [("not compared", None)]


def test_a_redated_record_of_a_golden_file_counts_as_compared():
    comparison = glonav.check(golden(ephemeris(), ephemeris(slot=3)), golden(replace(ephemeris(), epoch=at(3))))
    assert [each.word or each.change for each in comparison.differences] == ["epoch", "extra"]
    assert (comparison.compared, comparison.only_in_input, comparison.only_in_reference) == (1, 1, 0)


@pytest.mark.parametrize(
    ("keys", "differing"),
    [
        ({"epoch": records.later(0.25)}, []),
        ({"epoch": records.later(0)}, []),
        ({"epoch": records.later(0.28125)}, ["epoch"]),
        ({"epoch": records.later(-1)}, ["epoch"]),
        ({"period": 40544.0005}, []),
        ({"period": 40544.002}, ["period"]),
        ({"period": "4e4"}, ["period"]),
    ],
)
def test_an_almanacs_epoch_and_period_are_held_to_their_lsb(keys, differing):
    ours = golden(records.almanac(epoch=records.later(0.25)))
    row = {"sat": "R01", "epoch": records.later(0.25), "period": 40544.0} | keys
    assert [word for _, word in found([row], ours, complete=True)] == differing


def test_an_accuracy_is_a_code_and_is_not_rounded():
    assert found(rows(NAV.ephemerides[:1], accuracy=lambda _: 2)) == [("changed", "accuracy")]


@pytest.mark.parametrize(("ours", "theirs", "differs"), [(0, 1, False), (1, 0, False), (1, 2, True), (1, None, True)])
def test_p1_is_zero_in_most_frames(ours, theirs, differs):
    record = records.ephemeris(p1=ours)
    assert found(rows([record], p1=lambda _: theirs), golden(record)) == [("changed", "p1")] * differs


def test_a_blank_tau_c_counts_also_where_rows_name_their_kind():
    table = rows(NAV.ephemerides[:1], kind=lambda _: "ephemeris", tau_c=lambda _: None)
    assert found(table) == [("changed", "tau_c")]
    assert found([table[0] | {"schema": 1}]) == []


def test_a_slot_must_be_that_of_the_satellite():
    assert found(rows(slot=lambda record: float(record.sat[1:]))) == []
    with pytest.raises(glonav.InputError, match="record 2: its `sat` is R02, but its `slot` is 1"):
        found(rows(slot=lambda _: 1))


def test_t_b_alone_is_no_comparison():
    with pytest.raises(glonav.GlonavError, match="nothing was compared"):
        found([{"sat": "R01", "t_b": 54900, "TauN": 1}])


@pytest.mark.parametrize("dating", ["epoch", "t_b"])
def test_records_with_their_raw_bits_beside_them_are_still_records(dating):
    record = NAV.ephemerides[0]
    row = {"sat": record.sat, dating: getattr(record, dating), "tau": record.tau, "hex": "00FF"}
    with pytest.warns(glonav.GlonavWarning, match="the column 'hex' of the reference is not compared"):
        assert found([row]) == []


def test_a_key_that_a_golden_file_has_lost_is_named_but_not_one_that_came_later():
    row = json.loads(golden(ephemeris()))
    del row["channel"], row["origin"], row["t_b"]
    source = golden(ephemeris())
    assert glonav.check(source, [row]).not_compared == (
        "channel, which some ephemeris records of the golden file lack",
    )
    assert found([row], source, complete=True) == [("not compared", "channel")]
    assert found([row], source, complete=True, ignore="channel") == []


def test_a_table_that_lacks_a_column_is_told_which_it_needs():
    with pytest.raises(glonav.InputError, match="if it is a table, it needs the columns"):
        found(b"sat,sat_time,utc\nR01,2024-01-01T15:00:00,2024-01-01T12:00:00\n")


@pytest.mark.parametrize("keys", [{"healthy": False}, {"metres": 5e6}], ids=["trusted flag", "suspect but healthy"])
def test_zeros_in_place_of_any_other_record_are_a_difference(keys):
    right = [ephemeris(hours) for hours in (0, 0.5, 1.5)]
    zeros = replace(ephemeris(1, healthy=False), position=(0, 0, 0), velocity=(0, 0, 0))
    assert ("changed", "x") in found(glonav.read(golden(*right, zeros)), golden(*right, ephemeris(1, **keys)))


def test_without_ephemerides_the_kind_with_most_in_common_is_counted():
    both = golden(records.time_parameters(), records.almanac(), records.almanac(sat="R02"))
    comparison = glonav.check(both, glonav.read(both))
    assert (comparison.compared, comparison.notes[0]) == (2, "also compared: 1 time")
    with pytest.raises(glonav.GlonavError, match="no ephemeris in common: the input has none"):
        glonav.check(both, rows())


@pytest.mark.parametrize(("keys", "differs"), [({"e_n": 3}, True), ({"tau": 2**-30}, False)])
def test_the_tolerance_is_for_measured_words_alone(keys, differs):
    ours = golden(ephemeris(e_n=2))
    theirs = golden(ephemeris(**{"e_n": 2} | keys))
    assert bool(found(theirs, ours, tolerance=1)) is differs
    assert bool(found(glonav.read(theirs), ours, tolerance=1)) is differs


@pytest.mark.parametrize(
    ("stored", "differs"), [(0.0003636722, False), (0.0003636721, True), (0.00036367, True), (0.00036367215216, False)]
)
def test_a_golden_file_may_have_lost_digits_that_hide_no_bit(stored, differs):
    ours, theirs = (golden(ephemeris(tau=tau)) for tau in (0.0003636721521615982, stored))
    assert bool(found(theirs, ours)) is differs


@pytest.mark.parametrize(
    ("make", "key", "is_named"),
    [(ephemeris, "l_n", True), (records.time_parameters, "l_n", False), (records.time_parameters, "tau_gps", True)],
)
def test_the_first_release_wrote_the_flags_only_in_an_ephemeris(make, key, is_named):
    row = json.loads(golden(make()))
    del row[key]
    assert bool(glonav.check(golden(make()), [row]).not_compared) is is_named


def test_a_table_without_a_message_is_of_the_inputs_first():
    both = golden(records.ephemeris(message="L1OC"), records.ephemeris(message="L3OC", tau=0.5e-4))
    assert found(rows([records.ephemeris()]), both) == []
