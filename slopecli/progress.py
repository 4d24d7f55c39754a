"""How long work tells its caller how far it has got, and how the time left is judged."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[str, float], None]  # what is being done, and the share that is finished

LEAST_SHARE = 0.02  # of the work, from which its pace may be judged
TRUST = 0.1  # the share of a stage that counts for as much as what was expected of it
SILENCE = 0.3  # s with no report, after which an aside is passed on


def unseen(what: str, share: float) -> None:
    """Progress that nobody is shown."""


class Timed(float):
    """A share that comes with the seconds left, or None if they cannot be judged yet."""

    left: float | None = None

    @classmethod
    def of(cls, spent: float, left: float | None, least: float = 0.0) -> "Timed":
        """The share of the time that is spent, or `least` if that is more."""
        share = cls(max(least, spent / (spent + left) if left is not None and spent else 0.0))
        share.left = left
        return share


class Pace:
    """The time left, from how fast a share has grown. Work that is resumed starts above zero."""

    def __init__(self) -> None:
        self._since, self._first, self._last = 0.0, 0.0, float("inf")

    def left(self, share: float) -> float | None:
        """Seconds, or None if it is too early to say. A share that falls starts new work."""
        if isinstance(share, Timed):
            return share.left
        now = time.monotonic()
        if share < self._last - LEAST_SHARE:
            self._since, self._first = now, share
        self._last, gained = share, share - self._first
        if gained <= 0 or (gained < LEAST_SHARE and now - self._since < 5):
            return None
        return max(1 - share, 0.0) * (now - self._since) / gained


class Stages:
    """Work in stages, each with its own share from 0 to 1, reported as one whole."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._start, self._share = progress, time.monotonic(), 0.0

    @property
    def spent(self) -> float:
        """Seconds since the work began."""
        return time.monotonic() - self._start

    def next(
        self, verb: str = "", expected: float = 0.0, after: Callable[[float], float] = lambda _: 0.0
    ) -> Progress:
        """The callback of a stage that starts now, and is `expected` to take so many seconds.

        `after` gives the seconds of the later stages, from those of this one.
        """
        begun, pace = self.spent, Pace()
        known: float | None = None

        def report(what: str, share: float) -> None:
            nonlocal known
            spent = self.spent - begun
            left = pace.left(share)
            if expected:
                left = (1 - share) * (spent + TRUST * expected) / (share + TRUST)
            if left is not None:
                left += after(spent + left)
            else:  # it is too early, or its share has fallen back, as in a layout
                left = known
            self._share, known = Timed.of(begun + spent, left, self._share), left
            self._progress(f"{verb} {what}".strip(), self._share)

        return report


class _Listener:
    """A callback that also takes asides, at the share that it was last given."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._process = progress, os.getpid()
        self._what, self._share, self._due = "", 0.0, time.monotonic() + SILENCE

    def __call__(self, what: str, share: float) -> None:
        self._what, self._share, self._due = what, share, time.monotonic() + SILENCE
        self._progress(what, share)

    def aside(self, what: str) -> None:
        if time.monotonic() < self._due or os.getpid() != self._process:  # a fork is not heard
            return
        self._due = time.monotonic() + SILENCE
        if what:
            self._progress(f"{self._what}: {what}".removeprefix(": "), Timed(self._share))
        else:
            self._progress(self._what, self._share)


_listener: ContextVar[_Listener | None] = ContextVar("listener", default=None)


@contextmanager
def hearing_asides(progress: Progress) -> Iterator[Progress]:
    """`progress`, which within this block is also told of any `aside`."""
    outer, listener = _listener.get(), _Listener(progress)
    _listener.set(listener)
    try:
        yield listener
    finally:
        _listener.set(outer)


def aside(what: str = "") -> None:
    """Say, from deep in a calculation, that it is still going on. It is cheap to call often.

    Give `what` for work whose length cannot be judged. The time left is then unknown.
    """
    if listener := _listener.get():
        listener.aside(what)


def time_left(seconds: float | None) -> str:
    """The time left in words, no more exactly than it is known."""
    if seconds is None:
        return "time left not known yet"
    if seconds < 55:
        return f"about {max(round(seconds) if seconds < 10 else 5 * round(seconds / 5), 1)} s left"
    minutes = round(seconds / 60)
    return f"about {minutes} min left" if minutes < 100 else f"about {minutes / 60:.1f} h left"
