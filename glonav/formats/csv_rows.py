"""The lines of a CSV file as cells by name, however a spreadsheet has separated and quoted them."""

import csv
import re
from collections.abc import Sequence
from typing import TypeVar

from glonav.errors import InputError

SEPARATORS = ",;\t|"

_Cell = TypeVar("_Cell")


class Header:
    """The line that names the columns. `names` are in lower case, with "_" for a space or a hyphen.

    The separator is the one that stands most often in this line. A line without it is split at its spaces.
    """

    def __init__(self, line: str) -> None:
        self._separator = max(SEPARATORS, key=line.count)
        titles = self._split(line.lstrip("# "))
        self.names = [re.sub("[ -]", "_", title.lower()) for title in titles]

    def cells(self, line: str) -> dict[str, str]:
        """Gives the cells of a row by name, or raises `InputError` if it has too many or too few.

        A column without a name, such as the index that pandas writes, is left out.
        """
        cells = self._split(line)
        beyond_the_header = cells[len(self.names) :]
        named_count = len(self.names) - self.names.count("")
        if any(beyond_the_header) or len(cells) < named_count:
            raise InputError(f"damaged record: it has {len(cells)} cells, and the header {len(self.names)}")
        return by_name([(name, cell) for name, cell in zip(self.names, cells, strict=False) if name])

    def _split(self, line: str) -> list[str]:
        if self._separator not in line:
            return line.split()
        try:
            cells = next(csv.reader([line], delimiter=self._separator, skipinitialspace=True))
        except csv.Error as problem:
            raise InputError(f"damaged record: {problem}") from None
        return [cell.strip() for cell in cells]


def by_name(cells: Sequence[tuple[str, _Cell]]) -> dict[str, _Cell]:
    """Gives the cells of a row as a dict. Raises `InputError` if one name has two values, since one would be lost."""
    named = dict(cells)
    if len(named) < len(cells):
        for name, cell in cells:
            if cell != named[name]:
                raise InputError(f"damaged record: it has two values for {name!r}")
    return named


def is_empty_row(line: str) -> bool:
    """Whether a line has only empty cells, or is the Ctrl-Z with which DOS ends a file."""
    return not line.strip(SEPARATORS + ' "\x1a')
