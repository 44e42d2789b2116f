"""The errors and the warning that glonav raises on purpose."""

import sys
import warnings
from importlib.util import find_spec
from types import FrameType

# glonav is also called back by the standard library, as by `cached_property`.
_NOT_THE_CALLER = {"glonav", *sys.stdlib_module_names}


class GlonavError(ValueError):
    """A request that cannot be met. The message names the cause."""


class InputError(GlonavError):
    """Input that is missing, unreadable or holds nothing usable. The message names the file."""


class OutOfReachError(GlonavError):
    """No t_b is near enough to the instant."""


class SetAsideError(OutOfReachError):
    """The only t_b that is near enough is of a record that is suspect, or else not in use."""


class GlonavWarning(UserWarning):
    """A result was given, but something about it is uncertain or was left out."""


def warn(message: str) -> None:
    """Give a `GlonavWarning` that points at the line from which glonav was called, however deep it arises."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and _package_of(frame) in _NOT_THE_CALLER:
        frame = frame.f_back
        level += 1
    warnings.warn(message, GlonavWarning, stacklevel=level)


def _package_of(frame: FrameType) -> str:
    module = str(frame.f_globals.get("__name__"))
    package, _, _ = module.partition(".")
    return package


def require_extra(module: str, extra: str, purpose: str) -> None:
    """Refuse, with what to install, when an optional dependency is absent."""
    if find_spec(module) is None:
        command = f'pip install ".[{extra}]"'
        raise GlonavError(f"{purpose} needs the `{extra}` extra: run `{command}` in glonav's checkout")
