"""How much is searched in vain before a file is given up."""

from collections import Counter

from glonav.errors import InputError

_MIB = 1 << 20
# In bytes. A receiver sends a few megabytes between two GLONASS messages at the most.
SEARCH_LIMIT = 256 * _MIB
# No real log packs to a hundredth of its size, so a large archive may be searched for this many times its size.
_HIGHEST_RATIO = 100
GIVEN_UP = f"given up after {SEARCH_LIMIT // _MIB} MiB in a row with nothing of GLONASS"


class Unpacked:
    """Counts the bytes that one input has unpacked to since something was last found in it.

    Each depth of nesting is counted apart, since the same data pass through all of them.
    `packed` counts the bytes that have been read of the input itself.
    """

    def __init__(self) -> None:
        self.packed = 0
        self._in_vain_at_depth: Counter[int] = Counter()

    def add(self, size: int, depth: int) -> None:
        """Counts `size` more unpacked bytes, and raises `InputError` once they are too many."""
        self._in_vain_at_depth[depth] += size
        if self.given_up:
            raise InputError(GIVEN_UP)

    def found_something(self) -> None:
        """Starts the count anew."""
        self._in_vain_at_depth.clear()

    @property
    def given_up(self) -> bool:
        """Whether more bytes have been searched in vain than an input of this size is allowed."""
        allowed = max(SEARCH_LIMIT, _HIGHEST_RATIO * self.packed)
        return any(size > allowed for size in self._in_vain_at_depth.values())
