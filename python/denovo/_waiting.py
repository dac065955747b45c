"""Waits for a command, shows its progress, and stops it on Ctrl-C."""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

from . import _native

T = TypeVar("T")

_POLL_MILLISECONDS = 100
_SECONDS_TO_STOP = 1.5
_SECONDS_BEFORE_PROGRESS = 1.0
_SECONDS_BEFORE_LOG = 5.0
_LONGEST_LOG_PAUSE = 60.0


def answer(work: _native.Work, wrap: Callable[[_native.Reply], T], *, must_save: bool = False) -> T:
    """On Ctrl-C, the KeyboardInterrupt carries what was found as `answer`. `must_save` waits for that at any length."""
    progress = _Progress()
    try:
        while (reply := work.wait(_POLL_MILLISECONDS)) is None:
            progress.show(work.progress())
    except KeyboardInterrupt as interrupt:
        work.interrupt()
        deadline, reply = time.monotonic() + _SECONDS_TO_STOP, None
        while reply is None and (must_save or time.monotonic() < deadline):
            reply = work.wait(_POLL_MILLISECONDS)
        vars(interrupt)["answer"] = None if reply is None else wrap(reply)
        raise
    finally:
        # Any other exception, such as that of an alarm, must not leave the solver running.
        work.interrupt()
        progress.clear()
    return wrap(reply)


class _Progress:
    """One moving line in a terminal or a notebook, and a line now and then in a log."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._next_log = _SECONDS_BEFORE_LOG
        self._shown = ""

    def show(self, done: str) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed < _SECONDS_BEFORE_PROGRESS or sys.stderr is None:
            return
        line = f"{elapsed:.0f} s: {done}"
        if sys.stderr.isatty() or "ipykernel" in sys.modules:
            if line != self._shown:
                print(f"\r{line:<{len(self._shown)}}", end="", file=sys.stderr, flush=True)
                self._shown = line
        elif elapsed >= self._next_log:
            print(line, file=sys.stderr, flush=True)
            self._next_log = elapsed + min(elapsed, _LONGEST_LOG_PAUSE)

    def clear(self) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)
