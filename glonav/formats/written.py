"""What a writer tells of its work."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import SupportsInt

from glonav.records.columns import Kind

# Reasons for leaving a record out that hold for every format.
SUSPECT = "suspect records"
UNCONFIRMED = "records that nothing confirms"
OTHER_SYSTEMS = "records of other systems"


class _Tally(Counter[str]):
    """A `Counter` that is built from pairs, as `dataclasses.asdict` builds it. A plain one would count the pairs."""

    def __init__(self, counts: Mapping[str, int] | Iterable[tuple[str, int]] = ()) -> None:
        super().__init__(dict(counts))


@dataclass(frozen=True, slots=True)
class Written:
    """Counts of the records that went into a file, by kind, and of what it could not hold, by reason.

    `format` names what was written, such as "RINEX 4.02".
    """

    records: Counter[str] = field(default_factory=_Tally, hash=False)
    left_out: Counter[str] = field(default_factory=_Tally, hash=False)
    format: str = field(default="", compare=False)


def leave_out(written: Written, reason: str, count: SupportsInt) -> None:
    """Count records as left out for this reason. A reason that applies to none is not listed."""
    if int(count):
        written.left_out[reason] += int(count)


def kind_name(kind: Kind) -> str:
    """Return the name of a kind of record in a sentence, such as "earth rotation"."""
    return kind.name.replace("_", " ")
