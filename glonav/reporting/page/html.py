"""The parts of the page. Every text goes through `escape`: names and reasons come from the input."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from typing import Literal, NamedTuple

Tone = Literal["good", "bad", "trouble", "neutral"]

_ROWS_SHOWN = 200
_PHONE = "(max-width: 640px)"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
  max-width: 1020px; margin: 1.5em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.6em; margin: 0 }
h2 { font-size: 1.15em; margin: 1.4em 0 .3em }
p, ul { margin: .3em 0 }
ul { padding-left: 1.2em }
img { width: 100% }
summary { cursor: pointer; color: #2563a8; padding: .2em 0 }
.quiet { color: #5a6575 }
table { border-collapse: collapse; width: 100%; font-size: .92em }
tr { border-bottom: 1px solid #e4e7ec }
th, td { text-align: left; vertical-align: top; padding: .25em .9em .25em 0; white-space: nowrap }
td.prose { white-space: normal }
.good { --ink: #1f7a50; --paper: #eef8f2 }
.bad { --ink: #c62828; --paper: #fdeeee }
.trouble { --ink: #d98415; --paper: #fdf5e8 }
.neutral { --ink: #5a6575; --paper: #f3f5f8 }
.box { padding: .5em .9em; margin: .6em 0; border-left: 5px solid var(--ink); background: var(--paper) }
.badge { padding: .1em .5em; border-radius: .3em; font-weight: 600; color: var(--ink); background: var(--paper) }
"""
# A table becomes a list: the short cells of a row flow on one line, each after its heading, and prose gets its own.
_PHONE_STYLE = """
thead { display: none }
tr { display: flex; flex-wrap: wrap; padding: .35em 0 }
td { padding: .05em .9em .05em 0 }
td.prose { width: 100% }
td:not(.prose)::before { content: attr(data-heading) " "; color: #5a6575; font-size: .85em }
"""


class Badge(NamedTuple):
    """A cell of a table that stands out."""

    text: str
    tone: Tone


def document(title: str, parts: Iterable[str]) -> str:
    """Give the whole page, with a body of parts that are HTML already."""
    head = (
        "<!doctype html>",
        '<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        '<link rel="icon" href="data:,">',  # so that no browser asks for one
        f"<style>{_STYLE}@media {_PHONE} {{{_PHONE_STYLE}}}</style>",
    )
    return "\n".join([*head, *parts, "</html>\n"])


def heading(words: str, level: int = 2) -> str:
    """Give the heading of a section, or with `level` 1 that of the page."""
    return f"<h{level}>{escape(words)}</h{level}>"


def text(words: str) -> str:
    """Give a paragraph."""
    return f'<p class="quiet">{escape(words)}</p>'


def box(tone: Tone, headline: str, detail: str, points: Sequence[str] = ()) -> str:
    """Give a finding that stands out, perhaps with a list below it."""
    items = "".join(f"<li>{escape(point)}</li>" for point in points)
    listed = f"<ul>{items}</ul>" if items else ""
    return f'<div class="box {tone}"><b>{escape(headline)}</b> {escape(detail)}{listed}</div>'


def picture(wide_png: bytes, narrow_png: bytes, description: str) -> str:
    """Give a chart, of which a phone shows the narrow form."""
    narrow = f'<source media="{_PHONE}" srcset="{_data_url(narrow_png)}">'
    wide = f'<img alt="{escape(description)}" src="{_data_url(wide_png)}">'
    return f"<picture>{narrow}{wide}</picture>"


def _data_url(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"


def table(headings: Sequence[str], rows: Sequence[Sequence[object]], prose: Sequence[str] = ()) -> str:
    """Give a table of the first rows, and count the rest. Only the columns whose headings are in `prose` may wrap."""
    head = "".join(f"<th>{escape(name)}</th>" for name in headings)
    body = "".join(_row(headings, row, prose) for row in rows[:_ROWS_SHOWN])
    shown = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    if len(rows) <= _ROWS_SHOWN:
        return shown
    return shown + text(f"And {len(rows) - _ROWS_SHOWN:,} more; `glonav decode --verbose` lists them.")


def _row(headings: Sequence[str], values: Sequence[object], prose: Sequence[str]) -> str:
    cells = []
    for name, value in zip(headings, values, strict=True):
        if isinstance(value, Badge):
            cells.append(f'<td><span class="badge {value.tone}">{escape(value.text)}</span></td>')
        elif name in prose:
            cells.append(f'<td class="prose">{escape(str(value))}</td>')
        else:
            cells.append(f'<td data-heading="{escape(name)}">{escape(str(value))}</td>')
    return f"<tr>{''.join(cells)}</tr>"


def folded(title: str, content: str, *, is_open: bool = False) -> str:
    """Give HTML that the reader can fold away under its title."""
    tag = "<details open>" if is_open else "<details>"
    return f"{tag}<summary>{escape(title)}</summary>{content}</details>"
