"""Every row of every table against a second transcription, which was typed from the sources."""

import ast
from pathlib import Path

import pytest

from glonav.bits.codec import extract
from glonav.bits.layout import Layout
from glonav.bits.packed import from_ints
from glonav.layouts import fdma, l1oc, l3oc, rtcm
from tests.support import transcription, transcription_cdma, transcription_fdma, transcription_rtcm
from tests.support.transcription_checks import assert_ranges_fit, assert_same_rows, assert_same_values, sample_strings
from tests.support.transcription_codes import OF_CDMA_WORDS, OF_FDMA_WORDS

TYPE_WITHOUT_A_TABLE = 60


def pairs():
    """Give each table of the transcription with glonav's layout for it, and the code tables of its message."""
    for number, table in transcription_fdma.STRINGS.items():
        yield f"FDMA {number}", fdma.BY_TYPE[number], table, OF_FDMA_WORDS
    for number, table in transcription_fdma.FRAME_5.items():
        yield f"FDMA {number} of frame 5", fdma.IN_FRAME_5[number], table, OF_FDMA_WORDS
    yield "FDMA other", fdma.OTHER, transcription_fdma.NOT_INTERPRETED, OF_FDMA_WORDS
    for signal, module in ("L1OC", l1oc), ("L3OC", l3oc):
        layouts = {1: module.SHORT, 2: module.LONG, TYPE_WITHOUT_A_TABLE: module.OTHER}
        layouts |= {number: module.BY_TYPE[number] for number in transcription_cdma.PAYLOADS}
        for number, layout in layouts.items():
            yield f"{signal} {number}", layout, transcription_cdma.string(signal, number), OF_CDMA_WORDS
    yield "RTCM 1020", rtcm.MESSAGE_1020, transcription_rtcm.MESSAGE_1020, OF_FDMA_WORDS


every_table = pytest.mark.parametrize(
    ("layout", "table", "codes"), [pytest.param(*pair, id=name) for name, *pair in pairs()]
)


@every_table
def test_each_row_has_the_position_width_coding_lsb_unit_and_codes_of_its_source(layout, table, codes):
    assert_same_rows(layout, table, codes)


@every_table
def test_each_field_holds_the_range_of_its_source(layout, table, codes):
    assert_ranges_fit(layout, table)


@every_table
def test_one_string_decodes_as_slices_of_its_bits_do(layout, table, codes):
    for string in sample_strings(table.length):
        assert_same_values(table, string, extract(layout, string), extract(layout, string, raw=True))


@every_table
def test_an_array_of_strings_decodes_as_slices_of_their_bits_do(layout, table, codes):
    strings = sample_strings(table.length)
    packed = from_ints(strings, table.length)
    columns, raw_columns = extract(layout, packed), extract(layout, packed, raw=True)
    for index, string in enumerate(strings):
        values = {name: column[index] for name, column in columns.items()}
        raw_values = {name: column[index] for name, column in raw_columns.items()}
        assert_same_values(table, string, values, raw_values)


def test_no_layout_is_missing_from_the_transcription():
    declared = set()
    for module in fdma, l1oc, l3oc, rtcm:
        for value in vars(module).values():
            members = value.values() if isinstance(value, dict) else [value]
            declared.update(member for member in members if isinstance(member, Layout))
    assert declared == {layout for _, layout, _, _ in pairs()}


def test_no_string_number_is_missing_from_the_transcription():
    assert fdma.BY_TYPE.keys() == transcription_fdma.STRINGS.keys()
    assert fdma.IN_FRAME_5.keys() == transcription_fdma.FRAME_5.keys()
    assert l1oc.BY_TYPE.keys() == transcription_cdma.PAYLOADS.keys()
    assert l3oc.BY_TYPE.keys() == transcription_cdma.PAYLOADS.keys()


def test_the_transcription_imports_nothing_of_glonav():
    imported = set()
    for path in Path(transcription.__file__).parent.glob("transcription*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    outside = {name for name in imported if not name.startswith("tests.support.transcription")}
    assert outside == {"bitstring", "math", "random", "typing"}
