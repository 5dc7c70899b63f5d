"""Does the runs of a campaign that need Python, in this process or in several."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from . import _native
from ._modules import Catalogue
from ._pool import Failure, Pool
from ._problem import Problem
from ._scores import describe

SECONDS_PER_SAVE = 0.2

Task = tuple[int, list[int]]
"""A job, and some of its runs."""


@dataclass
class Schedule:
    catalogue: Catalogue
    plan: _native.Plan
    folder: _native.Folder
    keep_going: bool

    def __post_init__(self) -> None:
        self._unsaved: list[bytes] = []
        self._saved_at = 0.0

    def run(self, workers: int) -> None:
        try:
            if workers == 1:
                for task in self._tasks(1):
                    self._run_here(*task)
            else:
                self._run_in_pool(workers)
        finally:
            self.folder.save(self._unsaved)

    def _tasks(self, workers: int) -> Iterator[Task]:
        for job, runs, most in self.folder.pending():
            width = max(1, min(most, -(-len(runs) // workers)))
            for start in range(0, len(runs), width):
                yield job, runs[start : start + width]

    def _keep(self, *records: bytes) -> None:
        self._unsaved += records
        if time.monotonic() - self._saved_at >= SECONDS_PER_SAVE:
            self.folder.save(self._unsaved)
            self._unsaved, self._saved_at = [], time.monotonic()

    def _run_here(self, job: int, runs: list[int]) -> None:
        records: dict[int, bytes] = {}
        failure = None
        try:
            _execute(self.catalogue, self.plan, (job, runs), records)
        except Exception as exception:
            failure = Failure(exception, describe(exception))
        finally:
            self._keep(*records.values())
        if failure is not None:
            for task in self._failed((job, [it for it in runs if it not in records]), failure):
                self._run_here(*task)

    def _run_in_pool(self, workers: int) -> None:
        if not (tasks := list(self._tasks(workers))):
            return
        with Pool(workers, _Preparation(self.catalogue, self.plan.encode())) as pool:
            while tasks:
                again: list[Task] = []
                for index, answer in pool.map(tasks):
                    if isinstance(answer, Failure):
                        again += self._failed(tasks[index], answer)
                    else:
                        self._keep(*answer)
                tasks = again

    def _failed(self, task: Task, failure: Failure) -> list[Task]:
        """Runs that shared a batch are done again alone, so that only the guilty ones fail."""
        job, runs = task
        if len(runs) == 1:
            self._keep(self.plan.failure(job, runs[0], failure.reason))
        if not self.keep_going:
            which = f"run {runs[0]}" if len(runs) == 1 else "a batch"
            failure.exception.add_note(
                f"This was in {which} of {self.plan.describe(job)}. Finished runs are saved. "
                "With keep_going=True, the others would go on."
            )
            raise failure.exception
        return [(job, [run]) for run in runs] if len(runs) > 1 else []


def _execute(
    catalogue: Catalogue, plan: _native.Plan, task: Task, records: dict[int, bytes]
) -> None:
    try:
        plan.execute(*task, records.__setitem__)
    finally:
        if isinstance(problem := catalogue.code.get(plan.kind(task[0])), Problem):
            problem._end_run()


@dataclass
class _Preparation:
    catalogue: Catalogue
    plan: bytes

    def __call__(self) -> Callable[[Task], list[bytes]]:
        plan = self.catalogue.to_native().decode(self.plan)

        def work(task: Task) -> list[bytes]:
            records: dict[int, bytes] = {}
            _execute(self.catalogue, plan, task, records)
            return list(records.values())

        return work
