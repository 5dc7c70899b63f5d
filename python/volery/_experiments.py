"""`compare` and `run`."""

import os
import sys
import weakref
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from . import _native, _values
from ._algorithms import Algorithm, AlgorithmFunction, as_algorithm
from ._changes import Changes
from ._instances import Instance
from ._modules import LOCAL, Catalogue, import_path
from ._problem import Problem, ioh_facts
from ._progress import progress_bar
from ._results import Results
from ._schedule import Schedule
from ._scores import Function
from ._values import Location, shown, warn

AnyProblem = Problem | Instance | Function
AnyAlgorithm = str | Algorithm | AlgorithmFunction | Mapping[str, Any]


def compare(
    problems: Mapping[str, AnyProblem] | Iterable[AnyProblem] | AnyProblem,
    algorithms: Mapping[str, AnyAlgorithm] | Iterable[AnyAlgorithm] | AnyAlgorithm,
    *,
    runs: int = 30,
    evaluations: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    seed: int = 1,
    out: Location | None = None,
    workers: int | None = None,
    coordinator: str | None = None,
    keep_going: bool = False,
    force: bool = False,
    progress: bool | None = None,
    **keys: Any,
) -> Results:
    """Runs each algorithm on each problem, and writes a result folder with its report.

    Args:
        problems: By name, each a `Problem`, an `Instance` or an `ioh` problem. A list will do.
        algorithms: One, a list, or a dictionary by label. Each is a name, a function of a `Search`,
            or the keys of a campaign's `[[algorithms]]`, as in `{"name": "ga", "population": 20}`.
        runs: How many of each pair.
        evaluations, iterations, seconds: The budget of each run. Give one.
        seed: Every run's seed derives from it.
        keys: Other keys of a campaign, such as `name`, `target`, `control` and `constraints`.

    The other arguments are those of `run`.
    """
    catalogue = Catalogue()
    instances = _problems(problems, catalogue)
    if "budget" not in keys or (evaluations, iterations, seconds) != (None, None, None):
        keys["budget"] = _values.budget(evaluations, iterations, seconds)
    if not isinstance(keys.get("constraints", ""), str):
        raise TypeError("give constraints to the `Problem` that they belong to")
    entries = _algorithms(algorithms, catalogue)
    campaign = {"name": "comparison", "seed": seed, "runs": runs, **keys, "algorithms": entries}
    text = _values.as_json(campaign)
    experiment = _Experiment(catalogue, workers, coordinator, keep_going, force, progress)
    return experiment.fill(out, lambda library, threads: library.plan(text, instances, threads))


def run(
    campaign: Location,
    out: Location | None = None,
    *,
    imports: Iterable[str | ModuleType] = (),
    workers: int | None = None,
    coordinator: str | None = None,
    keep_going: bool = False,
    force: bool = False,
    progress: bool | None = None,
) -> Results:
    """Runs a campaign file, and writes a result folder with its report.

    Args:
        campaign: The file.
        out: The folder. Only the runs that it lacks are done. By default it is temporary.
        imports: The modules whose problems and algorithms the file names.
        workers: How many runs to do at once. By default, those that need Python go one at a time
            in this process, and the others on every core.
        coordinator: The address of a cluster that is to do the runs.
        keep_going: Whether an exception fails only its own run. If not, the first is raised.
        force: Whether to use the folder even if it holds other results.
        progress: Whether to show a bar. By default, after two seconds in a terminal or notebook.
    """
    catalogue = Catalogue()
    catalogue.add_modules(imports)
    file = Path(campaign)
    file.stat()  # For Python's own FileNotFoundError.
    experiment = _Experiment(catalogue, workers, coordinator, keep_going, force, progress)
    return experiment.fill(out, lambda library, threads: library.plan_file(file, threads))


def _named(given: Any) -> list[tuple[str | None, Any]]:
    """The items of a dictionary or a list, or a lone one, each with its key if it has one."""
    if isinstance(given, Mapping):
        return [(None if key is None else str(key), it) for key, it in given.items()]
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return [(None, it) for it in (given if is_list else [given])]


def _problems(given: Any, catalogue: Catalogue) -> list[tuple[str, str | _native.Instance]]:
    if not (named := _named(given)):
        raise ValueError("`problems` is empty")
    found: list[tuple[str, str | _native.Instance]] = []
    for name, problem in named:
        if isinstance(problem, Instance):
            found.append((problem.name if name is None else name, problem._native))
            continue
        if ioh_facts(problem) is not None:
            problem = Problem(problem)
        if not isinstance(problem, Problem):
            raise TypeError(
                f"{shown(problem)} is not a problem; wrap a function as in "
                '`volery.Problem(f, bits=50, direction="max")`, or call `load_suite` or `load_file`'
            )
        name = _short_name(problem) if name is None else name
        found.append((name, catalogue.add_named(name, problem)))
    return found


def _algorithms(given: Any, catalogue: Catalogue) -> list[dict[str, Any]]:
    is_one_entry = isinstance(given, Mapping) and "name" in given
    entries, own = [], dict[int, str]()
    for label, algorithm in _named([given] if is_one_entry else given):
        entry = dict(algorithm) if isinstance(algorithm, Mapping) else {"name": algorithm}
        if label is not None:
            entry.setdefault("label", label)
        if not isinstance(function := entry.get("name", ""), str):
            code = as_algorithm(function)
            entry.setdefault("label", _short_name(code))
            if id(function) not in own:
                # Its own name where that is free, as seeds derive from it and not from labels.
                is_free = LOCAL + code._name not in catalogue.code
                own[id(function)] = catalogue.add_named(
                    code._name if is_free else entry["label"], code
                )
            entry["name"] = own[id(function)]
        entries.append(entry)
    return entries


def _short_name(code: Problem | Algorithm) -> str:
    path = import_path(code)
    return code._name if path is None else path.partition(":")[2]


@dataclass
class _Experiment:
    catalogue: Catalogue
    workers: int | None
    coordinator: str | None
    keep_going: bool
    force: bool
    progress: bool | None

    def fill(
        self, out: Location | None, make: Callable[[_native.Library, int], _native.Plan]
    ) -> Results:
        if out is None:
            with ExitStack() as stack:
                results = self.fill(stack.enter_context(TemporaryDirectory()), make)
                weakref.finalize(results, stack.pop_all().close)
                return results
        path, threads = Path(out).absolute(), _values.threads("workers", self.workers)
        if self.coordinator is not None:
            self._require_import_paths()
        changes = Changes(path, self.catalogue)
        plan = changes.plan(lambda: make(self.catalogue.to_native(), threads))
        for notice in plan.notices():
            warn(notice)
        with closing(_native.Folder(plan, path, bool(self.force))) as folder:
            if folder.damage:
                warn(f"{folder.damage}. They are filled in again now")
            if folder.outdated:
                warn(f"{folder.outdated:,} runs in {out} are of older code, and are done again")
            changes.save()
            try:
                self._do_runs(plan, folder, threads)
            finally:
                changes.save()
                summary = folder.write(threads)
            failures = [
                f"{plan.describe(job)}, run {run}: {reason}"
                for job, run, reason in folder.failures()
            ]
            return self._results(path, summary, failures, folder)

    def _require_import_paths(self) -> None:
        for name in self.catalogue.code:
            if name.startswith(LOCAL):
                raise ValueError(
                    f"{name.removeprefix(LOCAL)} cannot run on a cluster, as no code is sent "
                    "there; define it with a `version` at the top of a module, and start the "
                    "workers with `--import` and that module"
                )

    def _do_runs(self, plan: _native.Plan, folder: _native.Folder, threads: int) -> None:
        before = folder.finished

        def reading() -> tuple[float, str]:
            share = (folder.finished - before) / max(folder.total - before, 1)
            return share, f"{folder.finished:,} of {folder.total:,} runs"

        with progress_bar(self.progress, reading):
            if self.coordinator is not None:
                folder.submit(self.coordinator, _token(), _certificates(), _say)
            else:
                processes = 1 if self.workers is None else threads
                Schedule(self.catalogue, plan, folder, self.keep_going).run(processes)
                folder.run_native(threads)

    def _results(
        self, path: Path, summary: str | None, failures: list[str], folder: _native.Folder
    ) -> Results:
        if folder.finished < folder.total:
            raise RuntimeError(
                f"{folder.total - folder.finished:,} of {folder.total:,} runs were not done; "
                "call again to go on"
            )
        if failures:
            message = f"{len(failures):,} of {folder.total:,} runs failed, such as {failures[0]}"
            if summary is None or not self.keep_going:
                raise RuntimeError(f"{message}. The other runs are saved in {path}")
            warn(message)
        results = Results(path)
        results.failures, results._summary = failures, summary
        return results


def _say(line: str) -> None:
    print(f"\nvolery: {line}", file=sys.stderr, flush=True)


def _token() -> str | None:
    if file := os.environ.get("VOLERY_TOKEN_FILE"):
        return Path(file).read_text(encoding="utf-8-sig").strip()
    return os.environ.get("VOLERY_TOKEN", "").strip() or None


def _certificates() -> bytes | None:
    return Path(file).read_bytes() if (file := os.environ.get("VOLERY_CA")) else None
