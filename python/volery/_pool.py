"""Worker processes of this machine.

Unlike those of `multiprocessing`, they take lambdas and notebooks' functions, need no `__main__`
guard, end with their parent, and tell which task a crash belongs to.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, Self

import cloudpickle  # type: ignore[import-untyped]

from ._scores import describe

Work = Callable[[Any], Any]

SECONDS_PER_LOOK = 0.1
SECONDS_TO_END = 1


class WorkerTraceback(Exception):
    """The cause of an exception from a worker: its traceback there."""


@dataclass
class Failure:
    exception: BaseException
    reason: str


def _send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(8))
    pipe.write(data)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes | None:
    head = pipe.read(8)
    size = int.from_bytes(head)
    return data if len(head) == 8 and len(data := pipe.read(size)) == size else None


class _Worker:
    def __init__(self, setup: bytes, replies: "queue.SimpleQueue[_Reply]") -> None:
        paths = [os.path.abspath(path) for path in sys.path if isinstance(path, str)]
        # Ctrl-C is for the parent, even while this one is still starting.
        start = (
            "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
            f"sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
        )
        command = [sys.executable, "-P", "-c", start, *paths]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.tasks: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._relay, args=(setup, replies), daemon=True).start()

    def _relay(self, setup: bytes, replies: "queue.SimpleQueue[_Reply]") -> None:
        """On a thread of its own, as pipes cannot be polled everywhere."""
        with suppress(OSError), self.process as process:
            assert process.stdin and process.stdout
            _send(process.stdin, setup)
            while (task := self.tasks.get()) is not None:
                _send(process.stdin, task)
                if (reply := _receive(process.stdout)) is None:
                    break
                replies.put((self, reply))
        self.process.wait()
        replies.put((self, None))


_Reply = tuple[_Worker, bytes | None]


class Pool:
    """Up to `size` processes. Each calls `prepare` once, and what that returns for each task."""

    def __init__(self, size: int, prepare: Callable[[], Work]) -> None:
        try:
            self._setup: bytes = cloudpickle.dumps(prepare)
        except Exception as error:
            raise TypeError(
                f"with `workers`, functions are copied to other processes, but {error}; "
                "make that object inside the function, or leave `workers` out"
            ) from error
        self.size = size
        self._replies: queue.SimpleQueue[_Reply] = queue.SimpleQueue()
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, int] = {}

    def map(self, tasks: Iterable[object]) -> Iterator[tuple[int, Any]]:
        """The index of each task as it ends, with its answer or its `Failure`."""
        for index, task in enumerate(tasks):
            if len(self._busy) == self.size:
                yield self._wait()
            worker = self._idle.pop() if self._idle else _Worker(self._setup, self._replies)
            self._busy[worker] = index
            worker.tasks.put(pickle.dumps(task))
        while self._busy:
            yield self._wait()

    def _wait(self) -> tuple[int, Any]:
        while True:
            # Without a timeout, Windows would not let Ctrl-C through.
            with suppress(queue.Empty):
                worker, reply = self._replies.get(timeout=SECONDS_PER_LOOK)
                break
        index = self._busy.pop(worker)
        if reply is None:
            return index, _crash(worker.process.returncode)
        self._idle.append(worker)
        answer, failure = pickle.loads(reply)
        return index, answer if failure is None else _restored(*failure)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        workers = [*self._busy, *self._idle]
        for worker in workers:
            worker.tasks.put(None)
            if worker in self._busy:
                worker.process.kill()
        for worker in workers:
            with suppress(subprocess.TimeoutExpired):
                worker.process.wait(SECONDS_TO_END)
            worker.process.kill()


def _crash(status: int) -> Failure:
    how = f"exit status {status}" if status >= 0 else signal.strsignal(-status)
    reason = f"a worker process ended while it ran your code ({how})"
    return Failure(RuntimeError(reason), reason)


def _restored(pickled: bytes, trace: str, reason: str) -> Failure:
    try:
        exception: BaseException = pickle.loads(pickled)
    except Exception:
        exception = RuntimeError(reason)
    exception.__cause__ = WorkerTraceback(f"\n{trace}")
    return Failure(exception, reason)


def _packed(exception: BaseException) -> tuple[bytes, str, str]:
    try:
        pickled = cloudpickle.dumps(exception)
        pickle.loads(pickled)
    except Exception:
        # Its class may take other arguments than the exception keeps.
        try:
            pickled = cloudpickle.dumps(_Bare(exception))
        except Exception:
            pickled = b""
    return pickled, "".join(traceback.format_exception(exception)), describe(exception)


@dataclass
class _Bare:
    """An exception that is rebuilt without its `__init__`."""

    exception: BaseException

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self.exception)
        return kind.__new__, (kind, *self.exception.args), vars(self.exception)


def serve() -> None:
    """A worker's life."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # The user's code must neither read the tasks nor print among the replies.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    is_busy = threading.Event()

    def listen() -> None:
        while (task := _receive(requests)) is not None:
            tasks.put(task)
        tasks.put(None)
        if is_busy.is_set():
            os._exit(1)

    setup, work = _receive(requests) or b"", None
    threading.Thread(target=listen, daemon=True).start()
    while (task := tasks.get()) is not None:
        is_busy.set()
        try:
            work = work or pickle.loads(setup)()
            reply: object = (work(pickle.loads(task)), None)
        except BaseException as exception:
            reply = (None, _packed(exception))
        sys.stdout.flush()
        is_busy.clear()
        with suppress(BrokenPipeError):
            _send(replies, pickle.dumps(reply))
