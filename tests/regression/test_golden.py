import json
import math

import pytest

from glonav.errors import InputError
from glonav.files.sources import Source
from glonav.records.kinds import EPHEMERIS
from glonav.regression import golden
from glonav.regression.golden import NOT_GIVEN, is_whole_record
from glonav.regression.reference_file import open_reference
from tests.support.rows import json_line


def read(text):
    return open_reference(Source("golden", text)).golden


def test_every_line_is_a_record_in_its_order_even_if_it_repeats(monkeypatch):
    monkeypatch.setattr(golden, "_ROWS_AT_ONCE", 2)
    table = read(json_line(sat="R02") + b"\n# a note\n" + json_line() * 2).take_tables()[EPHEMERIS]
    assert table["slot"].tolist() == [2, 1, 1]


def test_a_null_key_differs_from_an_absent_one_and_a_derived_one_is_kept():
    (row,) = read(json_line(e_n=None, t_b=123456789)).take_tables()[EPHEMERIS].rows()
    assert (math.isnan(row.e_n), row.p4, row.t_b) == (True, NOT_GIVEN, 123456789)


def test_unknown_keys_and_kinds_are_listed_with_their_first_line():
    text = json_line() + json_line(tua=1) + json_line(kind="weather") + json_line(tua=2)
    assert read(text).unknown == {"key 'tua'": "golden: line 2", "kind 'weather'": "golden: line 3"}


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        (json_line(tau=1e308), "damaged record: tau cannot be 1e"),
        (json_line(without=["kind"]), "record of an unknown kind"),
        (json_line(suspect="?" * 2**20), "line longer than the limit"),
    ],
    ids=["absurd", "no kind", "too long"],
)
def test_no_line_is_skipped(line, complaint):
    with pytest.raises(InputError, match=f"^golden: line 2: {complaint}"):
        read(json_line() + line + json_line())


@pytest.mark.parametrize(
    ("second", "complaint"), [({"schema": 2}, "schema 2 is newer"), ({"tau": "x"}, "damaged record")]
)
def test_no_record_of_an_array_is_skipped(second, complaint):
    row = json.loads(json_line())
    with pytest.raises(InputError, match=f"^golden: record 2: {complaint}"):
        read(json.dumps([row, row | second]).encode())


@pytest.mark.parametrize(
    ("without", "is_whole"), [([], True), (["schema"], False), (["kind"], False), (["tau"], False)]
)
def test_a_whole_record_has_its_schema_its_kind_and_its_words(without, is_whole):
    assert is_whole_record(json.loads(json_line(without))) is is_whole
