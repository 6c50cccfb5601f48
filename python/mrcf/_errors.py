"""What can go wrong, and how the caller hears of it."""

import difflib
import inspect
import warnings
from collections.abc import Iterable
from contextvars import ContextVar

#: Whether the call in this thread was given `quiet=True`.
QUIET = ContextVar("quiet", default=False)


class Error(Exception):
    """A program is missing or has failed. The base of this package's exceptions."""


class InputError(Error, ValueError):
    """The graph or an option makes no sense."""


class VerificationError(Error):
    """`mrcf-verify` does not accept the answer."""


class MrcfWarning(UserWarning):
    """Something was dropped, guessed or rounded."""


def warn(message: str) -> None:
    """Warns at the caller's own line."""
    if QUIET.get():
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MrcfWarning, stacklevel=level)


def suggestion(wrong: object, known: Iterable[object]) -> str:
    """The end of a message about an unknown name, if a known one is close to it."""
    spelled = {str(name): name for name in known}
    close = [str(wrong)] if str(wrong) in spelled else []
    if not close and isinstance(wrong, str) and len(spelled) < 100_000:
        close = difflib.get_close_matches(wrong, spelled, n=1)
    return f"; did you mean {spelled[close[0]]!r}?" if close else ""
