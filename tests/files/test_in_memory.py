"""`glonav.read` of what is in memory gives what the same in a file gives."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bitstring import Bits

import glonav
from tests.support import wrap
from tests.support.samples import ALL_MESSAGES, MESSAGES, NOISY, STATION, dump, essence, flipped, strings

FRAME = strings()
HEX = [string.hex for string in FRAME]


def rows(listed):
    return np.array([list(wrap.bits(string)) for string in listed], int)


FORMS = {
    "hex": lambda listed: [string.hex for string in listed],
    "hex with 0x": lambda listed: (f"0x{string.hex.lower()}" for string in listed),
    "array of hex": lambda listed: np.array([string.hex for string in listed]),
    "Series of hex": lambda listed: pd.Series([string.hex for string in listed]),
    "binary digits": lambda listed: [wrap.bits(string) for string in listed],
    "Bits": lambda listed: [Bits("0b" + wrap.bits(string)) for string in listed],
    "Bits of hex": lambda listed: [Bits("0x" + string.hex) for string in listed],
    "one stream of Bits": lambda listed: Bits("0b" + "".join(map(wrap.bits, listed))),
    "one stream as an array": lambda listed: rows(listed).ravel(),
    "array": rows,
    "array of bools": lambda listed: rows(listed).astype(bool),
    "list of arrays": lambda listed: list(rows(listed)),
    "list of lists": lambda listed: rows(listed).tolist(),
    "decoded one by one": lambda listed: [glonav.decode_string(string.hex) for string in listed],
    "mixed": lambda listed: [listed[0].hex, listed[1].bits, rows(listed)[2], [string.hex for string in listed[3:]]],
    "text": lambda listed: dump(listed).decode(),
    "lines": lambda listed: ["# a comment\n", "\n", *dump(listed).decode().splitlines(keepends=True)],
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("message", MESSAGES)
def test_strings_in_any_form_give_the_records_of_their_dump(form, message):
    listed = strings(message)[:9]
    nav = glonav.read(form(listed))
    expected = glonav.read(dump(listed, tagged=False, named=False))
    assert (len(nav.ephemerides), essence(nav.ephemerides)) == (1, essence(expected.ephemerides))
    assert (nav.summary.strings, nav.summary.failures, nav.summary.rejected) == ({"ok": 9}, (), {})


def test_strings_may_be_several_arguments():
    assert glonav.read(*HEX).satellites == ("R02",)


def heard(listed):
    return [(s.hex, s.status, s.sat, s.signal, s.channel, s.time, s.repaired_bit) for s in listed]


@pytest.mark.parametrize("path", [ALL_MESSAGES, STATION, NOISY])
@pytest.mark.parametrize("repair", [False, True])
def test_a_string_keeps_what_its_container_told(path, repair):
    listed = list(glonav.read_strings(path, repair=repair))
    assert heard(glonav.read_strings(listed, repair=repair)) == heard(listed)


def test_real_strings_that_only_a_channel_tells_apart_give_the_records_of_their_log(captures):
    log = captures / "android/nnanthi_SensorLog20171005.txt"
    nav = glonav.read(glonav.read_strings(log))
    assert (len(nav.ephemerides), essence(nav.ephemerides)) == (5, essence(glonav.read(log).ephemerides))


@pytest.mark.parametrize("message", MESSAGES)
def test_a_repaired_string_does_not_pass_for_a_sound_one(message):
    repaired = glonav.decode_string(flipped(strings(message)[0], 60).hex, repair=True)
    assert glonav.read(repaired).summary.strings == {"bad": 1}
    assert heard(glonav.read_strings(repaired, repair=True)) == heard([repaired])


def test_an_unchecked_string_stays_unchecked():
    unchecked = [glonav.decode_string(wrap.bits(string)[:77]) for string in FRAME]
    assert glonav.read(unchecked).summary.strings == {"unchecked": 15}


def test_records_come_back_as_they_were_and_are_judged_again():
    nav = glonav.read(ALL_MESSAGES)
    assert glonav.read(nav.records).records == nav.records
    off_orbit = replace(nav.ephemerides[0], position=np.array([1e7, 0, 0]), tau=np.longdouble(0.5) * 2**-20)
    (record,) = glonav.read(off_orbit).records
    assert (record.tau, record.suspect[:21]) == (2**-21, "off the GLONASS orbit")


@pytest.mark.parametrize("change", [{"tau": float("nan")}, {"sat": "G01"}, {"position": (1, 2)}, {"epoch": 5}])
def test_a_record_with_an_impossible_value_is_counted_with_its_place(change):
    first, second = glonav.read(STATION).ephemerides[:2]
    with pytest.warns(glonav.GlonavWarning, match="<records>: line 2"):
        assert len(glonav.read(first, replace(second, **change)).records) == 1


def test_a_record_with_a_value_of_no_known_type_is_refused():
    with pytest.raises(glonav.GlonavError, match="a record cannot hold 1j"):
        glonav.read(replace(glonav.read(STATION).ephemerides[0], tau=1j))


def test_a_file_that_is_named_like_a_string_is_that_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(HEX[3]).write_bytes(STATION.read_bytes())
    assert len(glonav.read(HEX[3]).satellites) == 8


@pytest.mark.parametrize(
    "name",
    ["statoin.ubx", f"{HEX[3]}.txt", f"logs/{HEX[3]}", "2024-01-01_12-00-00_12345678", "#1", "ab" * 20, Path(HEX[3])],
)
def test_a_mistyped_name_is_no_such_file(name):
    with pytest.raises(glonav.InputError, match=f"^{name}: no such file"):
        glonav.read(name)


@pytest.mark.parametrize("name", ["statoin.ubx", "20150627_120000_01", "#1.ubx", "2015062712000000000001"])
def test_a_mistyped_name_among_strings_is_no_such_file(name):
    with pytest.warns(glonav.GlonavWarning, match=f"{name}: no such file"):
        assert glonav.read(name, HEX).satellites == ("R02",)


@pytest.mark.parametrize("given", [pd.DataFrame({"hex": HEX}), [{"sat": "R01"}], np.array(5), [int(HEX[0], 16)]])
def test_what_only_looks_like_a_list_of_inputs_is_refused(given):
    with pytest.raises(glonav.GlonavError, match="cannot read a"):
        glonav.read(given)


def test_a_dict_by_the_names_of_files_gives_those_files():
    assert len(glonav.read({STATION: "roof"}).satellites) == 8


def test_the_labels_of_one_file_do_not_part_the_frames_of_another():
    unlabelled = [replace(glonav.decode_string(digits), file="bare.txt") for digits in HEX]
    later = strings(duration=1830)[-15:]
    assert len(glonav.read(unlabelled, later).ephemerides) == 2


def test_a_string_that_lost_a_digit_is_named_as_such():
    with pytest.raises(glonav.InputError, match=r"no such file or directory, and no string either: .* has 20 digits"):
        glonav.read(HEX[3][:-2])
    with pytest.warns(glonav.GlonavWarning, match=r"no string either: .* has 20 digits"):
        glonav.read(HEX[:6], HEX[6][:-2])


def test_a_row_that_is_no_string_is_not_lost_in_silence():
    listed = rows(FRAME).tolist()
    with pytest.warns(glonav.GlonavWarning, match="<array>"):
        glonav.read(listed[:6], listed[6][:-1])
    listed[6][20] = 2
    with pytest.warns(glonav.GlonavWarning, match="item 6: row with a value that is no bit"):
        glonav.read(np.array(listed))


def test_check_takes_strings_and_records():
    records = glonav.read(HEX).records
    assert glonav.check(HEX, records)
    assert not glonav.check(HEX, [replace(records[0], tau=0.0), *records[1:]])


def test_a_heading_in_a_comment_names_the_columns_as_it_does_in_a_file():
    lines = ["# sat,fcn,hex", *(f"2,-4,{digits}" for digits in HEX)]
    assert [record.channel for record in glonav.read(lines[:6]).ephemerides] == [-4]
