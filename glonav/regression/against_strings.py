"""The input against a table of single strings, each with the words that another program has read from it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glonav.bits.codec import extract
from glonav.bits.layout import Layout
from glonav.bits.packed import to_ints
from glonav.errors import GlonavError
from glonav.files.listing import Listed
from glonav.formats.typed_rows import is_blank_cell
from glonav.framing.spelling import hex_text
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.records.groups import Groups
from glonav.records.names import NO_SLOT, sat_name
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.differences import Change, Difference, in_lsbs
from glonav.regression.explaining import BLANK
from glonav.regression.origins import Origin
from glonav.regression.printed import HALF_A_DIGIT, HALF_AN_LSB, judge_digits
from glonav.regression.string_table import Bits, Decoded, read_string_table
from glonav.regression.summary import counted
from glonav.regression.text_table import TextTable
from glonav.regression.word_bugs import FAILED_CHECK_IGNORED, READ_AS_AN_ALMANAC, almanac_words_in, word_bug


class Heard(NamedTuple):
    """A sound string of the input, with the `slots` of its senders, or `NO_SLOT` where the log names none.

    It has several `layouts` only if it is a string 14 or 15 that came in different frames, or in an unknown one.
    """

    layouts: list[Layout]
    slots: list[int]


def strings_heard(listing: Iterable[Listed]) -> dict[Bits, Heard]:
    """Gives the distinct sound strings of an input."""
    heard: dict[Bits, Heard] = {}
    for _, batches in listing:
        for batch, by_layout in batches:
            for layout, rows in by_layout:
                distinct = rows[np.sort(Groups(batch.packed[rows], batch.slot[rows]).firsts)]
                values = to_ints(batch.packed[distinct], layout.length)
                for value, slot in zip(values, batch.slot[distinct].tolist(), strict=True):
                    string = heard.setdefault(Bits(layout.length, value), Heard([], []))
                    if layout not in string.layouts:
                        string.layouts.append(layout)
                    if slot not in string.slots:
                        string.slots.append(slot)
    return heard


def against_strings(
    heard: dict[Bits, Heard] | None, tables: Sequence[TextTable], findings: Findings, repair: bool
) -> Comparison:
    """Compares the words in some tables with the bits beside them. `heard` is None if the input's strings are gone."""
    layouts_heard = {bits: string.layouts for bits, string in (heard or {}).items()}
    given: dict[Bits, Decoded] = {}
    compared_words = 0
    for table in tables:
        for group in read_string_table(table, layouts_heard, findings, repair):
            strings = [_with_slot(string, heard) for string in group.strings]
            rows = np.flatnonzero(findings.scope.covers(np.array([string.slot for string in strings]))).tolist()
            if rows:
                words = TextTable.of(table.name, [group.words.rows[row] for row in rows])
                strings = [strings[row] for row in rows]
                findings.differences += _wrong_labels(strings, heard or {}, findings.scope.ignored)
                compared_words += _compare_words(strings, words, findings)
                given |= {string.bits: string for string in strings}
    if not compared_words and not findings.differences:
        raise GlonavError("nothing was compared: the reference gives no word of its strings, under glonav's names")
    findings.differences = list(dict.fromkeys(findings.differences))  # a wrong word may stand in `fields` as well
    return _with_the_rest(given, heard, findings)


def _with_slot(string: Decoded, heard: dict[Bits, Heard] | None) -> Decoded:
    """Gives a string with the input's label, if the table has none."""
    if string.slot == NO_SLOT and heard and string.bits in heard:
        return string._replace(slot=heard[string.bits].slots[0])
    return string


def _wrong_labels(strings: list[Decoded], heard: dict[Bits, Heard], ignored: frozenset[str]) -> Iterator[Difference]:
    """Gives a difference for each sound string that the table calls bad, or gives to the wrong sender."""
    for string in strings:
        if string.is_called_bad and "status" not in ignored:
            yield replace(_difference(string, "changed"), word="status", found="ok", expected="bad")
        senders = heard[string.bits].slots if string.bits in heard else [NO_SLOT]
        if string.slot not in senders and NO_SLOT not in senders and "sat" not in ignored:
            difference = _difference(string, "changed")
            yield replace(difference, word="sat", found=sat_name(senders[0]), expected=difference.sat)


def _compare_words(strings: list[Decoded], table: TextTable, findings: Findings) -> int:
    """Adds the differences of some strings of one layout to the findings, and counts the words that were compared."""
    layout = strings[0].layout
    words = [word for word in table.columns if word not in findings.scope.ignored]
    if layout is None:
        findings.differences += _that_give(words, strings, table, "status", "bad", FAILED_CHECK_IGNORED)
        return 0
    others = [word for word in words if word not in layout or not layout[word].is_data]
    if layout in fdma.IN_FRAME_5.values():
        of_an_almanac = almanac_words_in(layout, others)
        findings.differences += _that_give(of_an_almanac, strings, table, "frame", LAST_FRAME, READ_AS_AN_ALMANAC)
    of_other_strings = [word for word in others if word not in layout and any(table.texts(word))]
    if of_other_strings:
        findings.notes.append(f"not compared, since {layout.name} has no such word: {', '.join(of_other_strings)}")
    if any(word in layout for word in others):
        findings.notes.append("not compared: reserved bits and check bits")

    own_words = [word for word in words if word not in others]
    for word in own_words:
        findings.differences += _changed(Origin(layout, layout[word]), strings, table, findings)
    return len(own_words)


def _that_give(
    words: list[str], strings: list[Decoded], table: TextTable, word: str, found: str | int, hint: str
) -> Iterator[Difference]:
    """Gives a difference for each string that has a value for any of these words, which it should not."""
    words = [name for name in words if name != "type"]  # that is told for a bad string too
    for string, row in zip(strings, table.rows, strict=True):
        given = [name for name in words if not is_blank_cell(row.cells.get(name, ""))]
        if given:
            expected = f"with {', '.join(given)}"
            yield replace(_difference(string, "changed"), word=word, found=found, expected=expected, hint=hint)


def _changed(place: Origin, strings: list[Decoded], table: TextTable, findings: Findings) -> Iterator[Difference]:
    """Gives a difference for each string whose word at this place the table has wrong."""
    word = place.field.name
    lsb = place.field.scale
    values = [extract(place.layout, string.bits.value, [word])[word] for string in strings]
    ours = np.array(values, np.float64)
    theirs = table.numbers(word)
    allowed = HALF_AN_LSB * lsb
    if lsb < 1 or lsb != round(lsb):  # a count or a code has no tolerance, and is never rounded
        allowed += findings.scope.tolerance * lsb
        judge_digits(findings, word, ours, theirs, lsb)
    else:
        theirs = theirs._replace(digits=np.zeros(len(ours)))

    for row in np.flatnonzero(theirs.gaps_from(ours, allowed) > 1).tolist():
        difference = replace(_difference(strings[row], "changed"), word=word, found=values[row], source=str(place))
        expected = float(theirs.values[row])
        if np.isnan(expected):
            yield replace(difference, hint=BLANK)
        else:
            hint = word_bug(place, values[row], expected, HALF_A_DIGIT * float(theirs.digits[row]))
            yield replace(difference, expected=expected, lsb=in_lsbs(values[row] - expected, lsb), hint=hint)


def _with_the_rest(given: dict[Bits, Decoded], heard: dict[Bits, Heard] | None, findings: Findings) -> Comparison:
    """Adds the strings that only one side has, and gives the result. A reference owes none of a type it never gives."""
    sound = [string for string in given.values() if string.layout is not None]
    if heard is None:
        hint = "a Navigation does not keep its strings: give the log itself"
        findings.leave_out(
            "which strings were sent, since a Navigation does not keep them", [findings.uncomparable("file", hint)]
        )
        return findings.comparison(len(sound), 0, 0, "strings")

    invented = [string for string in sound if string.bits not in heard]
    if len(invented) == len(sound) and not findings.differences:
        raise GlonavError(f"no string in common: the input has {len(heard):,}, and the reference {len(sound):,} others")
    layouts_given = {string.layout for string in sound}
    lacking = []
    for bits, (layouts, senders) in heard.items():
        in_scope = [slot for slot in senders if not findings.scope.slots or slot in findings.scope.slots]
        if bits not in given and layouts_given.intersection(layouts) and in_scope:
            lacking.append(Decoded(bits, layouts[0], in_scope[0]))
    _leave_out(lacking, "extra", "the reference lacks", findings)
    _leave_out(invented, "missing", "the input lacks", findings)

    layouts_heard = [layout for string in heard.values() for layout in string.layouts]
    never_given = [layout.name for layout in layouts_heard if layout not in layouts_given]
    if never_given:
        findings.notes.append(f"not compared, since only the input holds them: {'; '.join(dict.fromkeys(never_given))}")
    return findings.comparison(len(sound) - len(invented), len(lacking), len(invented), "strings")


def _leave_out(strings: list[Decoded], change: Change, why: str, findings: Findings) -> None:
    if strings:
        differences = (_difference(string, change) for string in strings)
        findings.leave_out(f"{counted(len(strings), 'string')} that {why}", differences)


def _difference(string: Decoded, change: Change) -> Difference:
    return Difference(
        change=change,
        kind="string",
        sat=None if string.slot == NO_SLOT else sat_name(string.slot),
        message=BY_LENGTH[string.bits.length].message,
        epoch="",
        against="decoder",
        hex=hex_text(string.bits.value, string.bits.length),
    )
