"""`glonav convert`."""

from typing import TYPE_CHECKING, Any, get_args

import click

from glonav.cli.counts import counted, say_wrapped
from glonav.cli.inputs import Inputs, destination, takes_input
from glonav.cli.options import DURATION, follow_options, output_options, sat_option, span_options, use_option, was_given
from glonav.errors import GlonavError
from glonav.files.writing import NEWEST_RINEX, target_of, write_records
from glonav.formats.written import Written
from glonav.navigation import dataset_of
from glonav.records.selection import Selection
from glonav.types import RinexVersion, Use

if TYPE_CHECKING:
    from glonav.cli.follow import LiveInput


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
    """Write the trusted records as RINEX navigation or RTCM 3, or all as JSON Lines unless --use is given."""
    path = destination(output, force, inputs.paths())
    selection = Selection.parse(sats or None, start, stop, None)
    if follow:
        from glonav.cli.follow import LiveInput

        if not interval >= 0:
            raise click.UsageError("a live feed takes no --interval below 0")
        written = _write_feed(LiveInput(inputs, **link), path, to, rinex, use, selection, interval)
    else:
        with inputs.reading(use) as whole:
            nav = whole.select(sats or None, start=start, stop=stop) if sats or start or stop else whole
            if whole.ephemerides and not nav.ephemerides:
                raise GlonavError(f"--sat, --start and --stop leave none of the {len(whole.ephemerides):,} ephemerides")
            written = write_records(path, dataset_of(nav), rinex, to, heeds_use=was_given("use"))
    say_wrapped(f"wrote {output}: {counted(written.records) or 'no record'}, as {written.format}")
    for reason, count in (+written.left_out).items():
        say_wrapped(f"left out: {count:,} {reason}")


def _write_feed(
    live: "LiveInput", path: str, to: str | None, rinex: str | None, use: Use, selection: Selection, interval: float
) -> Written:
    from glonav.live.feed import run_feed, write_live
    from glonav.live.file_feeds import every_verdict
    from glonav.live.targets import feed_for

    to, title = target_of(path, to, rinex)
    if use == "all" and to != "jsonl":
        raise click.UsageError("a live feed of RINEX or RTCM takes no --use all")
    written = Written(format=title)
    if to == "jsonl" and (use == "all" or not was_given("use")):
        batches = live.chosen_batches(lambda records: records.view(selection.rows(records)))
        outputs = every_verdict(live.decoder, batches, written)
    else:
        feed = feed_for(to, rinex, interval, live.decoder, written)
        outputs = run_feed(feed, live.decoder, live.batches(), use, selection, say_wrapped)
    write_live(path, outputs)
    if not written.records.total():
        is_a_choice = any(map(was_given, ("sats", "start", "stop")))
        none = "no record that --sat, --start and --stop choose" if is_a_choice else "no record"
        raise GlonavError(f"the stream gave nothing to write as {title}; {counted(written.left_out) or none}")
    return written
