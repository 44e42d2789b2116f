"""A capture as a one-line test."""

from __future__ import annotations

import os
from collections.abc import Iterable

from glonav.errors import warn
from glonav.files.expanding import Input
from glonav.navigation import Navigation
from glonav.regression.compare import AnyReference, check
from glonav.types import Satellites, When

__all__ = ["assert_matches"]


def assert_matches(
    source: Input | Navigation,
    against: AnyReference,
    *,
    near: When | None = None,
    repair: bool = False,
    t_b: str | None = None,
    kinds: str | Iterable[str] = (),
    sats: Satellites | None = None,
    ignore: str | Iterable[str] = (),
    tolerance: float = 0.0,
    complete: bool = False,
) -> None:
    """Fail, with the differences as the message, unless `glonav.check` finds none. The arguments are its own.

    What passes without having been compared gives a `GlonavWarning`.
    With GLONAV_UPDATE=1 in the environment, a reference named *.jsonl or *.jsonl.gz is written anew instead.
    """
    __tracebackhide__ = True
    update = _names_a_golden_file(against) and os.environ.get("GLONAV_UPDATE") == "1"
    comparison = check(
        source,
        against,
        update=update,
        near=near,
        repair=repair,
        t_b=t_b,
        kinds=kinds,
        sats=sats,
        ignore=ignore,
        tolerance=tolerance,
        complete=complete,
    )
    if not comparison and not update:
        raise AssertionError(str(comparison))
    if comparison.not_compared:
        warn(f"not compared, which complete=True makes a failure: {'; '.join(comparison.not_compared)}")


def _names_a_golden_file(reference: AnyReference) -> bool:
    if not isinstance(reference, str | os.PathLike):
        return False
    return os.fspath(reference).endswith((".jsonl", ".jsonl.gz"))
