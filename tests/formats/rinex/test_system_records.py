import math

import pytest

import glonav
from glonav.records.codes import MessageCode
from glonav.records.kinds import EARTH_ROTATION, IONOSPHERE, TIME
from tests.support.rinex import EPOCH, T_B, cdma, fdma, header, label, numbers, read

ARCSECOND = math.pi / 180 / 3600


def sto(name="GLUT", title="R05 LXOC", epoch=EPOCH, sent=129600, offset=2**-28, rate=2**-45):
    return f"> STO {title}\n    {epoch} {name}\n    {numbers(sent, offset, rate, 0)}\n"


def eop(x_p=0.25, first_field=None):
    lines = [EPOCH + numbers(x_p, 2**-8, 2**-9), numbers(first_field, 0.5, 2**-7, 2**-10)]
    lines.append(numbers(129600, -0.125, 2**-11, 2**-12))
    return "> EOP R05 LXOC\n" + "".join(f"    {line}\n" for line in lines)


def ion(c_a=1.5):
    return f"> ION R05 LXOC\n    {EPOCH}{numbers(c_a, 141, 5)}\n"


def in_4_02(*records):
    return read(header("4.02"), *records)


def test_glut_is_minus_tau_c_and_its_rate():
    cells = in_4_02(sto()).cells("slot", "epoch", "tau_c", "tau_c_dot", "tau_gps", "first", kind=TIME)
    assert cells == (5, T_B, -(2**-28), -(2**-45), None, len(header("4.02")))


def test_glgp_is_minus_tau_gps():
    assert in_4_02(sto("glgp")).cells("tau_c", "tau_c_dot", "tau_gps", kind=TIME) == (None, None, -(2**-28))


def test_a_blank_rate_is_zero():
    assert in_4_02(sto(rate=None)).column("tau_c_dot", TIME) == [0]


@pytest.mark.parametrize("name", ["GAGL", "GLU?"])
def test_an_offset_that_glonass_does_not_broadcast_is_lost_aloud(name):
    result = in_4_02(sto(name))
    assert (result.tables, result.losses) == ({}, [(4, f"record of an unknown kind: STO {name!r}")])


@pytest.mark.parametrize(("record", "kind"), [(sto(), TIME), (eop(), EARTH_ROTATION), (ion(), IONOSPHERE)])
def test_an_ephemeris_that_has_lost_its_title_is_not_swallowed_by_the_record_before(record, kind):
    result = in_4_02(record, fdma("3.05"))
    first = len((header() + record).splitlines()) + 1
    assert len(result.tables[kind]) == 1
    assert result.losses == [(line, "line outside any record") for line in range(first, first + 5)]


@pytest.mark.parametrize(("line", "word"), [(2, "y_p_ddot"), (3, "ut1_utc_ddot")])
def test_an_eop_line_without_its_last_number_is_not_read_one_field_off(line, word):
    lines = eop(first_field=0).splitlines()
    lines[line] = lines[line][:-19]
    result = in_4_02("\n".join(lines))
    assert (result.tables, result.losses) == ({}, [(4, f"damaged record: {word} is blank")])


def test_an_eop_record_may_have_lost_its_indents():
    without_indents = "".join(line.lstrip() for line in eop().splitlines(keepends=True))
    assert in_4_02(without_indents).cells("y_p", "ut1_utc", kind=EARTH_ROTATION) == (ARCSECOND / 2, -0.125)


def test_the_words_of_fdma_hold_from_the_start_of_their_moscow_day():
    assert in_4_02(sto(title="R   FDMA")).cells("slot", "epoch", kind=TIME) == (0, label("2023-12-31 21:00"))


@pytest.mark.parametrize(
    ("seconds", "sent"), [(129600.2, T_B - 900), (604790, label("2023-12-30 23:59:50")), (0.9999e9, None), (None, None)]
)
def test_the_frame_time_is_the_nearest_with_its_seconds_of_the_week(seconds, sent):
    result = in_4_02(sto(sent=seconds))
    assert (result.column("sent", TIME), result.notes) == ([sent], [])


def test_an_impossible_frame_time_is_unknown_with_a_warning():
    result = in_4_02(sto(sent=1e20))
    assert result.column("sent", TIME) == [None]
    assert result.notes == ["values of frame_time that are outside its range were read as unknown"]


@pytest.mark.parametrize("names", [("GLUT", "GLGP"), ("GLGP", "GLUT")])
def test_glut_and_glgp_make_one_record_with_the_frame_time_of_the_earlier(names):
    result = in_4_02(sto(names[0]), sto(names[1], sent=129630))
    assert result.cells("tau_c", "tau_gps", "sent", kind=TIME) == (-(2**-28), -(2**-28), T_B - 900)


@pytest.mark.parametrize(
    "other",
    [sto(), sto("GLGP", "R06 LXOC"), sto("GLGP", "R05 L3OC"), sto("GLGP", epoch="2024 01 01 12 45 00")],
    ids=["word", "satellite", "message", "epoch"],
)
def test_only_the_other_half_of_the_same_record_is_joined(other):
    assert len(in_4_02(sto(), other).tables[TIME]) == 2


def test_a_record_that_has_both_halves_takes_no_third():
    assert in_4_02(sto(), sto("GLGP"), sto("GLGP")).column("tau_c", TIME) == [-(2**-28), None]


@pytest.mark.parametrize("first_field", [None, 0])
def test_an_eop_record_is_in_arcseconds_and_days(first_field):
    words = {"x_p": ARCSECOND / 4, "x_p_dot": ARCSECOND * 2**-8 / 86400, "x_p_ddot": ARCSECOND * 2**-9 / 86400**2}
    words |= {"y_p": ARCSECOND / 2, "y_p_dot": ARCSECOND * 2**-7 / 86400, "y_p_ddot": ARCSECOND * 2**-10 / 86400**2}
    words |= {"ut1_utc": -0.125, "ut1_utc_dot": 2**-11 / 86400, "ut1_utc_ddot": 2**-12 / 86400**2, "epoch": T_B}
    cells = in_4_02(eop(first_field=first_field)).cells(*words, kind=EARTH_ROTATION)
    assert cells == pytest.approx(tuple(words.values()), rel=1e-15, abs=0)


def test_an_ion_record_was_sent_at_its_epoch():
    assert in_4_02(ion()).cells("epoch", "sent", "c_a", "c_f107", "c_ap", kind=IONOSPHERE) == (T_B, T_B, 1.5, 141, 5)


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (sto(offset=None), "damaged record: tau_c is blank"),
        (ion(c_a="1e308"), "damaged record: '1E308' is too large for any word"),
        (eop().rsplit("\n", 2)[0] + "\n\n", "record cut short: it has 2 of its 3 lines"),
    ],
    ids=["blank", "huge", "short"],
)
def test_a_damaged_record_is_lost(record, reason):
    result = in_4_02(record)
    assert (result.tables, result.losses) == ({}, [(4, reason)])


@pytest.mark.parametrize(
    ("ephemerides", "message"),
    [
        ([cdma("L1OC")], "L1OC"),
        ([cdma("L3OC"), fdma("4.02"), cdma("L1OC", "R06")], "L3OC"),
        ([cdma("L1OC"), cdma("L3OC")], "LXOC"),
        ([fdma("4.02")], "LXOC"),
    ],
)
def test_lxoc_is_the_only_cdma_message_of_its_satellite_in_the_file(ephemerides, message):
    result = in_4_02(ion(), sto(title="R05 FDMA"), *ephemerides)
    assert result.column("message", IONOSPHERE) == [MessageCode[message]]
    assert result.column("message", TIME) == [MessageCode.FDMA]


@pytest.mark.parametrize(
    ("record", "word"), [(sto(title="R05 FDMA", rate=1e20), "tau_c_dot"), (eop(x_p=2), "x_p"), (ion(c_a=-1), "c_a")]
)
def test_an_impossible_word_is_left_to_the_rules(record, word):
    (found,) = glonav.read((header("4.02") + record).encode()).records
    assert found.suspect.startswith(f"{word} = ")
