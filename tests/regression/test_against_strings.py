"""A table of single strings, each with the words that a decoder has read from it."""

import json
from dataclasses import replace

import pytest

import glonav
from tests.support.samples import ALL_MESSAGES, NOISY, changed, dump, flipped, strings

# One superframe of R02. Its last two strings are those of frame 5.
SENT = strings(duration=150)
LOG = dump(SENT)
FOURTH = SENT[3]
TAU = FOURTH.fields["tau"]


def found(*table, source=LOG, **options):
    return [each.word or each.change for each in glonav.check(source, table, **options).differences]


def fourth(**words):
    return {"hex": FOURTH.hex, "tau": TAU, "slot": 2} | words


@pytest.mark.parametrize("form", ["csv", "jsonl"])
@pytest.mark.parametrize("log", [ALL_MESSAGES, NOISY], ids=lambda path: path.name)
def test_our_own_output_is_such_a_table(cli, log, form):
    ran = cli("check", log, "--against", "-", "--complete", stdin=cli("strings", log, "--format", form).out)
    assert (ran.status, ran.err.endswith(" strings compared, 0 only in the input, 0 only in the reference\n")) == (
        0,
        True,
    )


@pytest.mark.parametrize("count", [1, 2], ids=["in its column", "in both"])
def test_a_word_in_a_column_and_in_fields_is_compared_in_each(cli, count):
    text = cli("strings", "-", "--format", "csv", stdin=dump([FOURTH])).out.replace(repr(TAU), repr(-TAU), count)
    assert [each.word for each in glonav.check(LOG, text.encode()).differences] == ["tau"]


def test_a_wrong_word_gives_its_string_its_bits_and_its_bug():
    (difference,) = glonav.check(LOG, [fourth(tau=-TAU)] * 3).differences
    assert str(difference).splitlines() == [
        f"R02 FDMA {FOURTH.hex} string: tau: broadcast {TAU}, reference {-TAU}",
        f"    {2 * TAU * 2**30:+.0f} LSB; FDMA string 4, bits 80-59; fits a flipped sign",
    ]


@pytest.mark.parametrize(
    ("words", "options", "differing"),
    [
        ({"tau": TAU + 0.4 * 2**-30}, {}, []),
        ({"tau": TAU + 0.6 * 2**-30}, {}, ["tau"]),
        ({"tau": TAU + 2**-30}, {"tolerance": 1}, []),
        ({"slot": 3}, {"tolerance": 1}, ["slot"]),
        ({"slot": 3}, {"ignore": "slot"}, []),
        ({"tau": None}, {}, ["tau"]),
        ({"delta_tau": "0.000000"}, {}, ["delta_tau"]),
        ({"TauN": 1}, {}, []),
        ({"TauN": 1}, {"complete": True}, ["taun"]),
    ],
)
def test_each_word_is_held_to_half_its_lsb(words, options, differing):
    assert found(fourth(**words), **options) == differing


def test_a_word_of_another_string_is_noted():
    notes = glonav.check(LOG, [fourth(gamma=1, check=0)]).notes
    assert notes[:2] == (
        "not compared, since FDMA string 4 has no such word: gamma",
        "not compared: reserved bits and check bits",
    )


def test_words_from_a_string_that_fails_its_check_are_a_difference():
    bad = flipped(FOURTH, 30, 31).hex
    assert found(fourth(), fourth(hex=bad)) == ["status"]
    assert found(fourth(), {"hex": bad, "tau": None, "type": 4}) == []


def test_a_repaired_string_counts_if_repair_is_asked_for():
    assert found(fourth(hex=flipped(FOURTH, 30).hex), repair=True) == []


def test_string_14_of_frame_5_is_no_almanac():
    last = SENT[-2]
    assert found({"hex": last.hex, "ut1_utc": last.fields["ut1_utc"]}) == []
    assert found({"hex": last.hex, "tau_a": 0.0}) == ["frame"]


@pytest.mark.parametrize(("frame", "differing"), [(None, []), (1, []), ("5.0", ["frame"])])
def test_without_the_input_a_column_or_the_words_tell_the_frame(frame, differing):
    odd = SENT[14]
    row = {"hex": odd.hex, "frame": frame, "perigee": odd.fields["perigee"]}
    assert found(row, source=glonav.read(LOG)) == differing


def test_strings_that_one_side_lacks_are_counted_for_the_types_that_the_table_gives():
    table = [{"hex": string.hex, "type": 1, "p1": 1} for string in (SENT[0], SENT[15], changed(SENT[0], x=0))]
    comparison = glonav.check(LOG, table)
    assert (comparison.compared, comparison.only_in_input, comparison.only_in_reference) == (2, 3, 1)
    assert comparison.not_compared == ("3 strings that the reference lacks", "1 string that the input lacks")
    assert found(*table, complete=True) == ["extra"] * 3 + ["missing"]


def test_a_navigation_cannot_tell_which_strings_were_sent():
    assert found(fourth(), source=glonav.read(LOG)) == []
    assert found(fourth(), source=glonav.read(LOG), complete=True) == ["not compared"]


def test_a_satellite_may_be_chosen():
    other = strings(sats=3)[3]
    both = dump([FOURTH, other])
    table = fourth(), fourth(hex=other.hex, slot=3)
    assert found(*table, source=both) == ["tau"]
    assert found(*table, source=both, sats="R02", complete=True) == []


@pytest.mark.parametrize(
    ("row", "options", "complaint"),
    [
        (fourth(hex="12"), {}, "<list>: record 1: '12' has 2 digits"),
        (fourth(hex=None), {}, "<list>: record 1: it has no `hex`"),
        (fourth(tau="x"), {}, "<list>: record 1: tau cannot be 'x'"),
        (fourth(frame=6), {}, "frame must be from 1 to 5"),
        (fourth(fields="[]"), {}, "fields must be one object"),
        ({"hex": FOURTH.hex, "TauN": 1}, {}, "nothing was compared"),
        (fourth(hex=changed(FOURTH, e_n=5).hex), {}, "no string in common"),
        (fourth(), {"kinds": "time"}, "--kind chooses among records"),
        (fourth(), {"ignore": "tua"}, "'tua' cannot be ignored"),
    ],
)
def test_what_cannot_be_compared_is_an_error(row, options, complaint):
    with pytest.raises(glonav.GlonavError, match=complaint):
        glonav.check(LOG, [row], **options)


@pytest.mark.parametrize(
    ("labels", "options", "differing"),
    [
        ({"sat": "R02", "status": "ok"}, {}, []),
        ({"sat": "R09"}, {}, ["sat"]),
        ({"sat": "R09"}, {"ignore": "sat"}, []),
        ({"status": "bad"}, {}, ["status"]),
        ({"status": "bad"}, {"ignore": "status"}, []),
    ],
)
def test_the_sender_and_the_status_are_compared(labels, options, differing):
    assert found(fourth(**labels), **options) == differing


def test_any_sender_is_right_where_the_log_names_none():
    assert found(fourth(sat="R09"), source=dump([FOURTH], named=False)) == []


def test_other_labels_are_said_to_be_passed_over():
    assert "not compared in strings: channel" in glonav.check(LOG, [fourth(channel=6)]).notes


@pytest.mark.parametrize("fields", [{}, None])
def test_fields_without_a_word_are_blanks(fields):
    assert {"tau", "e_n", "n_t"} <= set(found({"hex": FOURTH.hex, "fields": fields}))


def test_one_string_15_may_be_heard_in_two_frames(cli):
    log = dump([*SENT[:-1], replace(SENT[-1], hex=SENT[14].hex)])
    table = cli("strings", "-", "--format", "jsonl", stdin=log).out
    assert len({row["table"] for row in map(json.loads, table.splitlines()) if row["hex"] == SENT[14].hex}) == 2
    assert glonav.check(log, table.encode(), complete=True)


def test_only_fdma_strings_14_and_15_are_told_by_their_words():
    assert found({"hex": FOURTH.hex, "payload": 1, "tau": -TAU}, source=glonav.read(LOG)) == ["tau"]
    service = dict.fromkeys(("ts", "slot", "h_j", "l_j", "p1", "p2", "kp", "a", "payload"), 0)
    of_type_14 = glonav.encode_string(service | {"type": 14}, "L3OC")
    assert found({"hex": of_type_14, "h_j": 1, "tau_a": 0, "c_n": 0}, source=glonav.read(LOG)) == ["h_j"]
