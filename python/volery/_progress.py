"""A progress bar on standard error, for work that lasts."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_SECONDS = 2
SECONDS_PER_FRAME = 0.2
WIDTH = 20

Reading = Callable[[], tuple[float, str]]
"""The share that is done, and a few words."""


@contextmanager
def progress_bar(wanted: bool | None, read: Reading) -> Iterator[None]:
    """By default it shows after a while, and only in a terminal or a notebook."""
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (is_watched if wanted is None else wanted):
        yield
        return
    start, is_over, drawn = time.monotonic(), threading.Event(), 0

    def draw() -> None:
        nonlocal drawn
        line = _line(*read(), time.monotonic() - start, is_over.is_set())
        print("\r" + line.ljust(drawn), end="", file=sys.stderr, flush=True)
        drawn = len(line)

    def animate() -> None:
        pause = SECONDS_PER_FRAME if wanted else QUIET_SECONDS
        while not is_over.wait(pause):
            draw()
            pause = SECONDS_PER_FRAME

    thread = threading.Thread(target=animate, name="volery progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()
        if drawn or wanted:
            draw()
            print(file=sys.stderr, flush=True)


def _line(share: float, words: str, seconds: float, is_over: bool) -> str:
    share = min(share, 1)
    bar = ("#" * int(WIDTH * share)).ljust(WIDTH, "-")
    clock = _clock(seconds)
    if share > 0 and not is_over:
        clock = f"{_clock(seconds * (1 - share) / share)} left"
    return f"[{bar}] {int(100 * share):3}%  {words}, {clock}"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )
