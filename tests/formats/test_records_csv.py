import math

import pytest

from glonav.formats.records_csv import RecordsCsvReader
from glonav.framing.counts import Counts
from glonav.records.objects import make_records
from tests.support.rows import TAU, csv_file


def read(text):
    counts = Counts()
    reader = RecordsCsvReader(counts)
    tables = reader.feed(text) + reader.close()
    return [record for table in tables for record in make_records(table)], counts


def record_with(**cells):
    (record,), _ = read(csv_file(**cells))
    return record


def loss_with(**cells):
    found, counts = read(csv_file(**cells))
    ((line, cause),) = counts.details
    assert (found, line) == ([], 2)
    return cause


def test_components_are_joined_to_vectors():
    record = record_with(dx_pc="", dy_pc="", dz_pc="")
    assert (record.position, record.velocity, record.phase_centre) == ((1e7, 2e7, 1.2e7), (1e3, -2e3, 2.5e3), None)


def test_a_vector_is_whole_or_absent():
    assert loss_with(x="", z="") == "damaged record: its position lacks x and z"
    assert loss_with(dy_pc=1) == "damaged record: its phase_centre lacks dx_pc and dz_pc"
    assert loss_with(x="", y="", z="") == "damaged record: position cannot be null"
    assert loss_with(without=("x", "y", "z")) == "damaged record: it lacks position"


def test_a_witness_of_two_words_comes_back():
    record = record_with(confirmed_by='"repeats, another message, other satellites"')
    assert record.confirmed_by == ("repeats", "another message", "other satellites")


def test_a_whole_number_comes_back_exact():
    assert record_with(e_n=123456789).e_n == 123456789


def test_1e308_is_a_damaged_record():
    assert loss_with(tau="1e308") == "damaged record: tau cannot be '1e308'; its size must be under 1e30"


def test_text_in_a_derived_number_shows_a_damaged_row():
    assert loss_with(t_b="R02") == "damaged record: t_b cannot be 'R02'"


def test_digits_that_tell_the_broadcast_value_give_it_back():
    # 2^-20 is 9.5367431640625e-07, and the LSB is 9.3e-10.
    record = record_with(tau="9.537e-07")
    assert (record.tau, record.suspect) == (TAU, None)


def test_digits_that_are_coarser_than_the_lsb_make_the_record_suspect():
    record = record_with(tau="9.54e-07")
    assert (record.tau, record.suspect[:28]) == (9.54e-7, "tau has lost its last digits")


def test_an_earlier_reason_for_suspicion_stays():
    assert record_with(tau="9.54e-07", suspect="outvoted").suspect == "outvoted"


def test_a_value_that_is_more_than_half_a_digit_from_any_broadcast_one_stays():
    assert record_with(tau="9.536e-07").tau == 9.536e-7


def test_minus_zero_keeps_its_sign():
    assert math.copysign(1, record_with(gamma="-0.0").gamma) == -1


def test_a_header_holds_until_the_next_and_what_precedes_the_first_is_a_title():
    found, counts = read(b"a title\n" + csv_file() + b",,,\n" + csv_file(e_n=3).replace(b",", b";"))
    assert ([record.e_n for record in found], counts.details) == ([None, 3], [])


def test_a_later_schema_is_refused():
    found, counts = read(csv_file(schema=2))
    assert (found, counts.refusal[:25]) == ([], "line 2: schema 2 is newer")


@pytest.mark.parametrize(
    ("text", "is_recognised"),
    [
        (b'"Schema";"Kind"', True),
        (b"kind,sat,schema", True),
        (b"kind,sat", False),
        (b'{"schema": 1, "kind": 2}', False),
    ],
)
def test_it_is_recognised_by_the_names_schema_and_kind(text, is_recognised):
    assert RecordsCsvReader.recognises(text) is is_recognised


def test_a_title_in_front_of_the_header_is_passed_over_but_a_row_is_lost_aloud():
    header, row = csv_file().splitlines(keepends=True)
    found, counts = read(b"The ephemeris of R01, from Monday\n" + row + header + row)
    assert (len(found), counts.details) == (1, [(2, "record in front of the header")])
