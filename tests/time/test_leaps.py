"""The leap-second table. The dates and values are those of IERS Bulletin C."""

import warnings
from datetime import datetime

import numpy as np
import pytest
import tzdata

from glonav import GlonavWarning
from glonav.time.leaps import TAI_MINUS_GPS, LeapTable, leap_table


def label(text):
    return int(datetime.fromisoformat(text + "Z").timestamp())


NEW_YEAR_2017 = label("2017-01-01T00:00")


@pytest.mark.parametrize(
    ("when", "tai_utc"),
    [
        ("1972-06-30T23:59:59", 10),
        ("1972-07-01T00:00:00", 11),
        ("1980-01-06T00:00:00", 19),
        ("2015-06-30T23:59:59", 35),
        ("2015-07-01T00:00:00", 36),
        ("2016-12-31T23:59:59", 36),
        ("2017-01-01T00:00:00", 37),
    ],
)
def test_gps_minus_utc_is_19_s_less_than_tai_minus_utc(when, tai_utc):
    assert leap_table().gps_utc(label(when)) == tai_utc - 19
    assert TAI_MINUS_GPS == 19


def test_a_count_is_the_label_plus_gps_minus_utc():
    assert (leap_table().to_count(NEW_YEAR_2017 + np.array([-1, 0])) - NEW_YEAR_2017).tolist() == [16, 18]


def test_gps_minus_utc_keeps_its_old_value_through_the_inserted_second():
    assert leap_table().gps_utc_at_count(NEW_YEAR_2017 + np.array([16, 17, 18])).tolist() == [17, 17, 18]


def test_the_inserted_second_is_marked_and_has_the_label_of_second_59():
    labels, inserted = leap_table().to_label(NEW_YEAR_2017 + np.array([15, 16, 17, 18]))
    assert (labels - NEW_YEAR_2017).tolist() == [-2, -1, -1, 0]
    assert inserted.tolist() == [False, False, True, False]


def test_a_negative_leap_second_leaves_out_second_59():
    midnight = label("2090-01-01T00:00")
    table = leap_table().with_steps({midnight: -1})
    second_58 = table.to_count(np.array([midnight - 2]))
    labels, inserted = table.to_label(second_58 + np.arange(2))
    assert ((labels - midnight).tolist(), inserted.tolist()) == ([-2, 0], [False, False])


@pytest.mark.parametrize(("first", "before", "after"), [(-500, 500, 0), (-499, 499, 1), (-250, 250, 250), (0, 0, 500)])
def test_hundreds_of_labels_each_get_their_own_gps_minus_utc(first, before, after):
    labels = NEW_YEAR_2017 + first + np.arange(500)
    assert (leap_table().to_count(labels) - labels).tolist() == [17] * before + [18] * after


def test_an_announced_leap_second_is_added_but_never_overrules_the_table():
    table = LeapTable({2000: 1}, expires=9000).with_steps({1000: 1, 2000: -1})
    assert (list(table.steps.items()), table.expires) == ([(1000, 1), (2000, 1)], 9000)


def test_a_leap_second_that_is_known_makes_no_new_table():
    assert leap_table().with_steps({NEW_YEAR_2017: 1}) is leap_table()


def test_from_its_expiry_on_the_table_warns_and_names_what_it_assumes():
    table = LeapTable({1000: 1}, expires=NEW_YEAR_2017)
    with warnings.catch_warnings(action="error"):
        table.warn_if_expired(NEW_YEAR_2017 - 1)
    with pytest.warns(GlonavWarning, match="ends on 2017-01-01; GPS - UTC = -8 s is assumed"):
        table.warn_if_expired(NEW_YEAR_2017)


@pytest.mark.parametrize(("last_line", "expires"), [("#expires 1782604800", 1782604800), ("", NEW_YEAR_2017)])
def test_the_file_of_tzdata_gives_steps_of_either_sign_and_the_expiry(tmp_path, monkeypatch, last_line, expires):
    lines = [
        "Leap\t2015\tJun\t30\t23:59:60\t+\tS",
        "#Leap\t2016\tJun\t30\t23:59:60\t+\tS",
        "Leap\t2016\tDec\t31\t23:59:59\t-\tS",
        last_line,
    ]
    (tmp_path / "zoneinfo").mkdir()
    (tmp_path / "zoneinfo/leapseconds").write_text("\n".join(lines))
    monkeypatch.setattr(tzdata, "__path__", [str(tmp_path)])
    table = leap_table.__wrapped__()  # past the cache, which keeps the real table
    assert (table.steps, table.expires) == ({label("2015-07-01T00:00"): 1, NEW_YEAR_2017: -1}, expires)
