"""The ledgers of all files in order, with the seams between them."""

from collections import Counter
from collections.abc import Iterable

from glonav.errors import InputError
from glonav.pipeline.intake import Edges
from glonav.pipeline.seams import Reading, read_seam
from glonav.readers.base import Reader
from glonav.readers.ledger import DETAILS_KEPT, Ledger
from glonav.summary import Summary

_FAILURES_QUOTED = 3


class Account:
    def __init__(self, repair: bool) -> None:
        self.total = Ledger()
        self._repair = repair
        self._files: list[tuple[str, str]] = []
        self._losses: list[str] = []
        self._failures: list[str] = []
        self._previous: Edges | None = None
        self._previous_refused = self._found_at_seam = False

    def begin(self, edges: Edges | None) -> list[Reading]:
        """Read the seam before a file or, given None, what the last file left."""
        readings, joined = read_seam(self._previous, edges, self._repair)
        if joined and self._previous_refused:
            self._failures.pop()
        for reading in readings:
            self.enter(reading.edges.name, reading.container, reading.ledger)
        self._found_at_seam = joined or any(reading.edges is edges and reading.ledger.found for reading in readings)
        self._previous = None
        return readings

    def end(self, edges: Edges, ledger: Ledger, error: str, refusal: str) -> None:
        """`error` cut the reading short; `refusal` is what to say if the file gave nothing."""
        found = ledger.found or self._found_at_seam
        problem = error or ledger.refusal or ("" if found else refusal)
        if problem:
            self._failures.append(f"{edges.name}: {problem}")
        if edges.container and found:
            self._files.append((edges.name, edges.container.title))
            self.enter(edges.name, edges.container, ledger)
        self._previous, self._previous_refused = edges, bool(problem) and not error and not edges.container

    def enter(self, name: str, container: type[Reader], ledger: Ledger) -> None:
        room = max(DETAILS_KEPT - len(self._losses), 0)
        self._losses += [f"{name}: {container.unit} {place}: {cause}" for place, cause in sorted(ledger.details)[:room]]
        self.total.add_counts(ledger)
        self.total.notes |= {f"{name}: {note}": None for note in ledger.notes}

    def require_something(self) -> None:
        if not self.total.found:
            more = len(self._failures) - _FAILURES_QUOTED
            quoted = self._failures[:_FAILURES_QUOTED] + [f"and {more} more files hold nothing usable"] * (more > 0)
            raise InputError("\n".join(quoted) or "no input was given")

    def summary(self, notes: Iterable[str] = ()) -> Summary:
        strings: Counter[str] = Counter()
        for (_, status), count in self.total.strings.items():
            strings[status] += count
        return Summary(
            files=tuple(self._files),
            strings=dict(sorted(strings.items(), reverse=True)),
            rejected=dict(sorted(self.total.losses.items(), key=lambda item: (-item[1], item[0]))),
            losses=tuple(self._losses),
            failures=tuple(self._failures),
            warnings=(*self.total.notes, *notes),
        )
