"""The page: its sections in order, with what is broken first."""

from collections.abc import Iterator

from glonav.files.dataset import Dataset
from glonav.framing.summary import Summary
from glonav.records.clocks import clocks_of
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.table import Table
from glonav.reporting.page import capture, figures, html, verdicts
from glonav.reporting.precise import errors_of
from glonav.reporting.promises.judging import judge_promises
from glonav.types import Site
from glonav.version import __version__

_TITLE = "GLONASS report"
_FILES_NAMED = 8


def render(dataset: Dataset, precise: Table | None, site: Site | None) -> bytes:
    """Give the file of the page. `precise` are the states of SP3 files, and `site` adds the sky there."""
    files = _files_text(dataset.summary)
    parts = [
        html.heading(_TITLE, level=1),
        html.text(files),
        *_sections(dataset, precise, site),
        html.text(f"Made by glonav {__version__}. Times are UTC."),
    ]
    return html.document(f"{_TITLE}: {files}", parts).encode(errors="replace")


def _files_text(summary: Summary) -> str:
    names = [name for name, _ in summary.files]
    named = ", ".join(names[:_FILES_NAMED])
    if len(names) <= _FILES_NAMED:
        return named
    return f"{named} and {len(names) - _FILES_NAMED:,} more"


def _sections(dataset: Dataset, precise: Table | None, site: Site | None) -> Iterator[str]:
    promises = judge_promises(dataset, precise)
    yield verdicts.lead(promises)
    yield capture.lead(dataset)
    yield from verdicts.promise_tables(promises)
    yield from capture.suspects_and_events(dataset)
    yield from verdicts.stability(promises)
    if precise is not None:
        errors = errors_of(dataset.constellation("simplified", message=None), precise, dataset.leaps)
        yield from figures.against_precise(errors)
    if site:
        yield from figures.sky(dataset, site)
    yield from figures.clock_offsets(clocks_of(dataset.used, message=None))
    yield from figures.time_words(dataset.used[TIME])
    yield from figures.changes_of_t_b(dataset.used[EPHEMERIS])
    yield from figures.cdma_against_fdma(dataset.used[EPHEMERIS])
    yield from capture.losses(dataset.summary)
