import pytest

import glonav
from glonav.records.kinds import YAW_TURN
from tests.integrity.made import on_orbit
from tests.support.rinex import CDMA, FDMA, FIFTH_LINE, T_B, cdma, fdma, header, read

STRAY = "line outside any record"
ORBIT = {"x": 16000500, "y": 19000250, "z": 60125, "vx": 250, "vy": -125, "vz": -3500}
ORBIT |= {"ax": 1000 * 2**-29, "ay": 1000 * 2**-30, "az": -1000 * 2**-28}


def in_4_02(*records):
    return read(header("4.02"), *records)


@pytest.mark.parametrize("version", ["2.11", "3.04", "3.05", "4.02"])
def test_the_words_of_fdma_come_out_exactly_as_broadcast(version):
    result = read(header(version), fdma(version))
    expected = ORBIT | {"slot": 5, "epoch": T_B, "tau": 2**-12, "gamma": 2**-39, "channel": -4, "e_n": 3}
    assert result.cells(*expected) == tuple(expected.values())
    assert (result.losses, result.notes) == ([], [])


@pytest.mark.parametrize(("message", "code"), [("L1OC", 1), ("L3OC", 2)])
def test_the_words_of_cdma_come_out_exactly_as_broadcast(message, code):
    result = in_4_02(cdma(message))
    expected = ORBIT | {"message": code, "tau": 2**-12, "gamma": 2**-39, "beta": 2**-50, "delta_tau": 2**-28}
    assert result.cells(*expected) == tuple(expected.values())
    assert (result.losses, result.notes) == ([], [])


def test_a_record_is_placed_at_its_byte_whatever_the_chunks():
    start, size = len(header()), len(fdma())
    assert read(header(), fdma() * 2, chunk=50).column("first") == [start, start + size]


@pytest.mark.parametrize(
    ("field", "word"), [("bias", "tau"), ("rate", "gamma"), ("az", "az"), ("health", "its health")]
)
def test_a_blank_in_clock_orbit_or_health_costs_only_its_record(field, word):
    result = read(header(), fdma(name="R01"), fdma(**{field: None}), fdma(name="R09"))
    assert result.column("slot") == [1, 9]
    assert result.losses == [(9, f"damaged record: {word} is blank")]


def test_cdma_also_needs_its_drift_rate():
    assert in_4_02(cdma(drift_rate=None)).losses == [(4, "damaged record: beta is blank")]


def test_a_filler_is_an_unknown_word_except_in_clock_and_orbit():
    result = read(header(), fdma(delay=0.999999999999e9, age=1e9, x=1e9))
    assert result.cells("delta_tau", "e_n", "x") == (None, None, 1e12)
    assert result.notes == []


@pytest.mark.parametrize("name", ["R00", "R64"])
def test_a_record_must_name_a_satellite(name):
    assert read(header(), fdma(name=name, x="x")).losses == [(4, "damaged record: it names no GLONASS satellite")]


def first_lines(text, count):
    return "".join(text.splitlines(keepends=True)[:count])


def test_fdma_needs_four_lines_and_may_lack_the_fifth():
    result = read(header(), first_lines(fdma(), 3), first_lines(fdma(), 4), fdma())
    assert result.losses == [(4, "record cut short: it has 3 of its 4 lines")]
    assert result.column("f_t") == [None, 2]


def test_cdma_needs_nine_lines():
    assert in_4_02(first_lines(cdma(), 9)).losses == [(4, "record cut short: it has 8 of its 9 lines")]


@pytest.mark.parametrize("record", [fdma("4.02"), cdma()], ids=["FDMA", "CDMA"])
def test_blank_lines_between_those_of_a_record_do_not_count(record):
    result = in_4_02(record.replace("\n", "\n\n"))
    assert (result.column("z"), result.losses) == ([60125], [])


def test_a_blank_line_does_not_stand_for_a_line_of_fdma():
    lines = fdma("3.04").splitlines(keepends=True)
    result = read(header("3.04"), lines[0], "\n", *lines[1:3])
    assert result.losses == [(4, "record cut short: it has 3 of its 4 lines")]


def test_a_line_of_the_yaw_turn_may_be_blank():
    result = in_4_02(cdma(yaw=None, sn=None, yaw_rate=None, yaw_acceleration=None))
    assert (result.column("f_e"), result.losses) == ([-3], [])


@pytest.mark.parametrize(("version", "line"), [("3.04", 8), ("3.05", 9), ("4.02", 10)])
def test_a_surplus_line_is_lost_and_its_record_kept(version, line):
    result = read(header(version), fdma(version), "junk\njunk\n")
    assert (result.column("slot"), result.losses) == ([5], [(line, STRAY), (line + 1, STRAY)])


@pytest.mark.parametrize(("written", "channel"), [(-7, -7), (24, 24), (249, -7), (255, -1)])
def test_a_channel_may_be_written_from_an_unsigned_byte(written, channel):
    assert read(header(), fdma(channel=written)).column("channel") == [channel]


@pytest.mark.parametrize(
    ("field", "value", "name", "word"),
    [
        ("status", 512, "status_flags", "model"),
        ("frame_time", 129600 + 2 * 604800, "frame_time", "sent"),
    ],
)
def test_an_impossible_minor_field_is_unknown_with_a_warning(field, value, name, word):
    result = read(header(), fdma(**{field: value}), fdma())
    impossible, sound = result.column(word)
    assert impossible is None
    assert sound is not None
    assert result.notes == [f"values of {name} that are outside its range were read as unknown"]


# The rules of integrity make a record suspect for an absurd value in one of these.
JUDGED = {"bias", "rate", "drift_rate", "delay", *ORBIT}


@pytest.mark.parametrize(("time", "error"), [("12 15 20", 20), ("12 14 40", -20), ("12 15 01", 1)])
def test_an_epoch_within_20_s_of_a_t_b_is_rounded_to_it(time, error):
    result = read(header(), fdma(epoch=f"2024 01 01 {time}"), fdma(), fdma())
    assert (result.column("epoch"), result.column("epoch_error")[0]) == ([T_B] * 3, error)
    assert result.notes == [f"epochs that are {error:+} s off a t_b were rounded to it"]


@pytest.mark.parametrize(("time", "offset"), [("12 15 21", 21), ("12 14 39", -21), ("12 16 31", 91)])
def test_an_epoch_further_off_stays_as_it_is(time, offset):
    result = read(header(), fdma(epoch=f"2024 01 01 {time}"))
    assert (result.cells("epoch", "epoch_error"), result.notes) == ((T_B + offset, None), [])


def test_cdma_has_a_t_b_every_90_s():
    assert in_4_02(cdma(epoch="2024 01 01 12 16 31")).column("epoch") == [T_B + 90]


def test_a_cdma_record_also_gives_its_yaw_turn():
    assert in_4_02(cdma(tau_1=10)).column("tau_1", YAW_TURN) == [10]


def judged(record):
    return glonav.read((header("4.02") + record).encode())


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (fdma("4.02", health=256), "b_n = 256"),
        (fdma("4.02", health=-1), "b_n = -1"),
        (fdma("4.02", health_flags=-1), "l_n = -1"),
        (cdma(health=2), "h_j = 2"),
        (cdma(validity=-1), "l_j = -1"),
    ],
    ids=range(5),
)
def test_an_impossible_health_is_kept_as_ill_health(record, reason):
    found = read(header("4.02"), record)
    word, _, value = reason.partition(" = ")
    assert (found.column("healthy"), found.column(word), found.losses) == ([False], [int(value)], [])


def test_an_impossible_yaw_word_costs_only_the_turn():
    turn = judged(cdma(tau_1=256)).records[-1]
    assert (turn.kind, turn.suspect) == ("yaw_turn", "tau_1 = 256 is more than the message can hold")


@pytest.mark.parametrize("absurd", [9e29, -9e19])
def test_no_other_field_takes_an_absurd_number_without_a_word(absurd):
    state = dict(zip(("x", "y", "z", "vx", "vy", "vz"), on_orbit(30) / 1000, strict=True))
    beside = fdma("4.02", name="R09", epoch="2020 01 01 12 15 00", **state)

    def is_said(record):
        nav = judged(record + beside)
        return bool(nav.summary.rejected or nav.summary.warnings or any(found.suspect for found in nav.records))

    assert not is_said(fdma("4.02", **state))
    assert not is_said(cdma(**state))
    records = {f"FDMA {name}": fdma("4.02", **state, **{name: absurd}) for name in (FDMA | FIFTH_LINE).keys() - JUDGED}
    records |= {f"CDMA {name}": cdma(**state, **{name: absurd}) for name in CDMA.keys() - JUDGED}
    assert [name for name, record in records.items() if not is_said(record)] == []


@pytest.mark.parametrize("modulus", [2**5, 2**8, 2**16, 2**32])
def test_a_negative_channel_may_be_written_without_its_sign(modulus):
    records = [fdma(channel=modulus + offset) for offset in (-8, -7, -1, 0)]
    assert read(header(), *records).column("channel") == [modulus - 8, -7, -1, modulus]
