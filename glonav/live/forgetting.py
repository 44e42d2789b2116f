"""A stream has no end, so whatever is remembered of it has a limit."""

from typing import TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def keep_latest(remembered: dict[_Key, _Value], count: int) -> list[_Value]:
    """Removes all but the `count` entries that were added last, and gives the values of those removed."""
    forgotten = []
    while len(remembered) > count:
        oldest = next(iter(remembered))
        forgotten.append(remembered.pop(oldest))
    return forgotten
