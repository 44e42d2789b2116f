"""What several sections of the page show: a chart, and the names of a record."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from glonav.records.codes import MessageCode
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.table import Row
from glonav.reporting.charts.canvas import NARROW, WIDE, png
from glonav.reporting.page import html
from glonav.time.calendar import label_text


def chart(description: str, draw: Callable[..., Figure], *data: Any) -> str:
    """Give a chart in both widths. `draw` is called with the `data`, and then the width."""
    wide = png(draw(*data, WIDE))
    narrow = png(draw(*data, NARROW))
    return html.picture(wide, narrow, description)


def names_of(record: Row) -> tuple[str, str, str]:
    """Give the satellite, the message and the epoch of a record, as text."""
    sat = "-" if record.slot == NO_SLOT else sat_name(record.slot)
    return sat, MessageCode(record.message).text, label_text(record.epoch)
