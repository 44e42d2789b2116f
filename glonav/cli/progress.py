"""A bar on the terminal for work that takes long."""

import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from glonav.files.sources import Progress, Source

if TYPE_CHECKING:
    import rich.progress

_PATIENCE = 0.5
_SURELY_LONG = 1 << 24


class _Bar:
    """It is made only once the work has proved long, since importing rich takes longer than a small log."""

    def __init__(self, label: str, total: int | None, in_bytes: bool) -> None:
        self._label, self._total, self._in_bytes = label, total, in_bytes
        self._done = 0
        self.shown: rich.progress.Progress | None = None

    def show(self) -> None:
        from rich import progress
        from rich.console import Console

        amount = progress.DownloadColumn() if self._in_bytes else progress.TaskProgressColumn()
        columns = progress.SpinnerColumn(), self._label, progress.BarColumn(), amount, progress.TimeElapsedColumn()
        bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
        # One more than the total keeps it turning while the last chunk is unpacked and judged.
        bar.add_task("", total=self._total and self._total + 1, completed=self._done)
        bar.start()
        self.shown = bar

    def advance(self, amount: int) -> None:
        self._done += amount
        if self.shown:
            self.shown.update(self.shown.task_ids[0], completed=self._done)


@contextmanager
def working(
    label: str, total: int | None = None, *, in_bytes: bool = False, prints: bool = False
) -> Iterator[Progress]:
    """Work that `prints` to the terminal shows its own progress."""
    bar = _Bar(label, total, in_bytes)
    if not sys.stderr.isatty() or (prints and sys.stdout.isatty()):
        yield bar.advance
        return
    timer = threading.Timer(_PATIENCE, bar.show)
    at_once = in_bytes and (total or 0) >= _SURELY_LONG
    bar.show() if at_once else timer.start()
    try:
        yield bar.advance
    finally:
        if not at_once:
            timer.cancel()
            timer.join()
        if bar.shown:
            bar.shown.stop()


def reading_bar(sources: list[Source], *, prints: bool = False) -> AbstractContextManager[Progress]:
    total = sum(source.size or 0 for source in sources) if sys.stderr.isatty() else 0
    return working("reading", total or None, in_bytes=True, prints=prints)
