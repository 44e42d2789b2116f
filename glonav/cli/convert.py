"""`glonav convert`."""

from collections.abc import Iterator
from typing import Any, get_args

import click

from glonav.cli.counts import counted, say_wrapped
from glonav.cli.inputs import Inputs, destination, takes_input
from glonav.cli.options import DURATION, follow_options, output_options, sat_option, span_options, use_option, was_given
from glonav.errors import GlonavError
from glonav.files.writing import NEWEST_RINEX, target_of, write_records
from glonav.formats.jsonl import write_jsonl
from glonav.formats.written import Written
from glonav.navigation import dataset_of
from glonav.records.selection import Selection
from glonav.records.table import Table
from glonav.types import RinexVersion, Use


@click.command("convert")
@takes_input()
@use_option("trusted", "confirmed", "all")
@output_options("OUT", "RINEX; RTCM 3 if it ends in .rtcm3, a golden file if in .jsonl.")
@click.option("--to", type=click.Choice(["rinex", "rtcm3", "jsonl"]), help="The format, whatever the output's name.")
@click.option(
    "--rinex", type=click.Choice(get_args(RinexVersion)), help=f"The RINEX version; by default {NEWEST_RINEX}."
)
@sat_option
@span_options
@follow_options
@click.option(
    "--interval", type=DURATION, default="30s", show_default=True, help="How often live RTCM repeats; 0 for never."
)
def command(
    inputs: Inputs,
    use: Use,
    output: str,
    force: bool,
    to: str | None,
    rinex: RinexVersion | None,
    sats: tuple[str, ...],
    start: str | None,
    stop: str | None,
    follow: bool,
    interval: float,
    **link: Any,
) -> None:
    """Write the trusted records as RINEX navigation or RTCM 3."""
    path, selection = destination(output, force, inputs.paths()), Selection.parse(sats or None, start, stop, None)
    if follow:
        from glonav.cli.follow import live_records

        if use == "all" or not interval >= 0:
            raise click.UsageError("a live feed takes no --use all, and no --interval below 0")
        chosen = ([t.take(selection.rows(t)) for t in tables] for tables in live_records(inputs, **link))
        written = _feed(chosen, path, to, rinex, use, interval)
    else:
        with inputs.reading(use) as whole:
            nav = whole.select(sats or None, start=start, stop=stop) if sats or start or stop else whole
            if whole.ephemerides and not nav.ephemerides:
                raise GlonavError(f"--sat, --start and --stop leave none of the {len(whole.ephemerides):,} ephemerides")
            written = write_records(path, dataset_of(nav), rinex, to, heeds_use=was_given("use"))
    say_wrapped(f"wrote {output}: {counted(written.records) or 'no record'}, as {written.format}")
    for reason, count in (+written.left_out).items():
        say_wrapped(f"left out: {count:,} {reason}")


def _feed(
    batches: Iterator[list[Table]], path: str, to: str | None, rinex: str | None, use: Use, interval: float
) -> Written:
    from glonav.live.feed import RinexFeed, RtcmFeed, Screen, write_live

    to, title = target_of(path, to, rinex)
    written = Written(format=title)

    def chunks() -> Iterator[bytes]:
        screen = Screen(use, written)
        feed = RtcmFeed(interval, written) if to == "rtcm3" else RinexFeed(rinex or NEWEST_RINEX, written)
        for tables in batches:
            if to == "jsonl":  # it has a place for each verdict
                written.records.update(table.kind.name for table in tables for _ in range(len(table)))
                yield from write_jsonl(tables)
            else:
                yield from feed.chunks(*screen.sift(tables))

    write_live(path, chunks())
    if not written.records.total():
        raise GlonavError(f"the stream gave nothing to write as {title}; {counted(written.left_out) or 'no record'}")
    return written
