"""The lines that end every command: what was read, what was rejected and why."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from textwrap import wrap

from glonav.cli import say
from glonav.framing.summary import Summary
from glonav.records.selection import trusted
from glonav.records.table import Table

WIDTH = 100


def counted(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)


def say_wrapped(text: str) -> None:
    for line in wrap(text, WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False):
        say(line)


def remarks(summary: Summary) -> list[str]:
    events = [f"{'warning' if event.kind == 'disagreement' else 'event'}: {event}" for event in summary.events]
    return [f"warning: {warning}" for warning in summary.warnings] + events


def print_counts(
    summary: Summary,
    tables: Iterable[Table] | None,
    verbose: bool,
    *,
    only_trouble: bool = False,
    already_said: Sequence[str] = (),
) -> None:
    for loss in summary.losses if verbose else ():
        say(loss)
    unlisted = sum(summary.rejected.values()) - len(summary.losses)
    if verbose and unlisted:
        say(f"and {unlisted:,} more losses")
    for failure in summary.failures:
        say(f"error: {failure}")
    for line in remarks(summary):
        if line not in already_said:
            say(line)
    if not only_trouble:
        files = Counter(container for _, container in summary.files)
        read = f"read {files.total():,} {'file' if files.total() == 1 else 'files'} ({', '.join(files)})"
        read += f", {len(summary.failures):,} failed" if summary.failures else ""
        total = sum(summary.strings.values())
        say_wrapped(f"{read}: {total:,} string{'s' * (total > 1)}, {counted(summary.strings)}" if total else read)
    if summary.rejected:
        causes = "; ".join(f"{cause}: {count:,}" for cause, count in summary.rejected.items())
        say_wrapped(f"rejected: {causes}{'' if verbose else ' (--verbose says where)'}")
    elif not only_trouble:
        say("rejected: nothing")
    if tables is not None and not only_trouble:
        print_record_counts(count_records(tables), bool(summary.strings))


def count_records(tables: Iterable[Table]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for table in tables:
        counts += Counter({table.kind.name: (believed := len(trusted(table))), "suspect": len(table) - believed})
    return counts


def print_record_counts(kinds: Counter[str], from_strings: bool) -> None:
    kinds["suspect"] = kinds.pop("suspect", 0)
    say_wrapped(f"records: {counted(kinds) or 'none'}")
    if from_strings and not (kinds["ephemeris"] or kinds["clock"]):
        say("no whole ephemeris: it takes FDMA strings 1 to 4 of one t_b, or CDMA types 10 to 12 in a row")
        if not kinds.total():
            say("a dump that mixes satellites must name the satellite on each line")
