"""The comparisons of one of glonav's layouts with its table in the second transcription."""

import math
import random

from bitstring import Bits

from tests.support.transcription import IN_SI, Table
from tests.support.transcription_names import in_glonav_terms

CODINGS = {"U": "unsigned", "S": "sign-magnitude", "reserved": "reserved", "check": "check"}
UNIT_SPELLINGS = {"6_h": "6 h", "s/orbit^2": "s/rev^2"}
# The sources round their ranges to two digits or so: 2e-3 stands for 1.95e-3.
RANGE_ROUNDING = 1.03
# The conversions to SI are the same products in another order.
LAST_DIGIT = 1e-15


def assert_same_rows(layout, table: Table, codes):
    """Assert that both have the same rows, column by column. `codes` has code tables by the source's names."""
    expected = {}
    for source_row in table.rows:
        row = in_glonav_terms(source_row)
        expected[row.name] = {
            "bits": (row.first, row.last),
            "offset": table.start(row),
            "width": row.width,
            "coding": CODINGS[row.coding],
            "lsb": row.lsb,
            "unit": UNIT_SPELLINGS.get(row.unit, row.unit),
            "unit in SI": IN_SI[row.unit][0],
            "fixed": row.fixed,
            "codes": codes.get(source_row.name),
        }
    found = {}
    for field in layout.fields:
        found[field.name] = {
            "bits": (field.first, field.last),
            "offset": layout.offset(field),
            "width": field.width,
            "coding": field.coding,
            "lsb": field.lsb,
            "unit": field.unit,
            "unit in SI": field.si_unit,
            "fixed": field.fixed,
            "codes": field.codes,
        }
    assert found == expected
    assert (layout.length, len(layout.fields)) == (table.length, len(table.rows))


def assert_ranges_fit(layout, table: Table):
    """Assert that each field holds the range that its source states, and has fewer than two bits to spare."""
    for row in map(in_glonav_terms, table.rows):
        if row.limits is None:
            continue
        low, high = row.limits
        field = layout[row.name]
        capacity = field.largest * field.lsb
        assert capacity / 4 < high <= capacity * RANGE_ROUNDING, row.name
        assert (low < 0) == (field.coding == "sign-magnitude"), row.name


def sample_strings(length: int) -> list[int]:
    """Give strings as integers: all zeros, all ones and some seeded random ones. Their check bits mean nothing."""
    noise = random.Random(length)
    return [0, 2**length - 1, *(noise.getrandbits(length) for _ in range(8))]


def assert_same_values(table: Table, string: int, values, raw_values):
    """Assert that the values in SI and the raw values that glonav gave for a string are those that slicing gives."""
    bits = Bits.from_string(f"0b{string:0{table.length}b}")
    rows = [in_glonav_terms(row) for row in table.rows]
    assert raw_values == {row.name: table.cut(bits, row).uint for row in rows}
    assert values.keys() == raw_values.keys()
    for row in rows:
        factor = IN_SI[row.unit][1]
        expected = table.value(bits, row) * factor
        if factor in (1, 1000):
            assert values[row.name] == expected, row.name
        else:
            assert math.isclose(values[row.name], expected, rel_tol=LAST_DIGIT), row.name
        assert math.copysign(1, values[row.name]) == math.copysign(1, expected), row.name
