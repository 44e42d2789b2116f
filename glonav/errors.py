"""The errors and the warning that glonav raises on purpose."""

import warnings
from importlib.util import find_spec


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
    warnings.warn(message, GlonavWarning, stacklevel=3)


def require_extra(module: str, extra: str, purpose: str) -> None:
    """Refuse, with what to install, when an optional dependency is absent."""
    if find_spec(module) is None:
        raise GlonavError(f'{purpose} needs the `{extra}` extra: run `pip install ".[{extra}]"` in glonav\'s checkout')
