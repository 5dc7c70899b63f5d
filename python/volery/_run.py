"""`minimize` and `maximize`."""

import inspect
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, Concatenate, ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _values
from ._algorithms import Algorithm, AlgorithmFunction, as_algorithm
from ._instances import Instance
from ._problem import Constraints, Problem, require_same
from ._progress import progress_bar
from ._result import Ending, Result, Run
from ._scores import Function
from ._spread import Spread
from ._values import Direction, shown, warn

Arguments = ParamSpec("Arguments")


def _optimize(
    direction: Direction,
    /,
    function: Function | Problem | Instance,
    bits: int | None = None,
    algorithm: str | Algorithm | AlgorithmFunction = "auto",
    *,
    evaluations: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    constraints: Constraints | str | None = None,
    repair: Function | None = None,
    starts: ArrayLike | None = None,
    target: float | None = None,
    callback: Callable[[Result], object] | None = None,
    cache: bool = False,
    batch: bool = False,
    workers: int = 1,
    progress: bool | None = None,
    **parameters: Any,
) -> Result:
    """Searches for the bits at which a function is {extreme}.

    Args:
        function: Takes a candidate, a NumPy array of `bool`, and returns a number. It may be an
            `ioh` problem, a `Problem` or an `Instance`, which know their own `bits`.
        bits: A candidate's length.
        algorithm: A name from `algorithms()`, or a function of a `Search`.
        evaluations, iterations, seconds: The budget. Give one.
        seed: The same seed gives the same result. By default it is new, and in the result.
        constraints: Functions of a candidate, each giving numbers that must be at most 0. For an
            `Instance`, the name of a way to handle its own.
        repair: Mends a candidate before it is scored, in place or by returning another.
        starts: Candidates to start from. Each costs an evaluation.
        target: A value that ends the run.
        callback: Gets the `Result` so far at each iteration and improvement, and ends the run by
            returning True.
        cache: Whether to remember scores, so that no candidate reaches the function twice.
        batch: Whether the functions take a row for each of many candidates.
        workers: How many processes share each batch.
        progress: Whether to show a bar. By default, after two seconds in a terminal or notebook.
        parameters: The algorithm's own, such as `population=40`.

    Ctrl-C gives the best so far. An exception passes through, with that in its `volery_result`.
    """
    budget = _values.budget(evaluations, iterations, seconds)
    workers = _values.whole("workers", workers, 1, _values.MAX_WORKERS)
    if callback is not None and not callable(callback):
        raise TypeError(f"`callback` must be a function of a result, not {shown(callback)}")
    if isinstance(constraints, str):
        parameters["constraints"], constraints = constraints, None
    options: dict[str, Any] = {
        "constraints": constraints,
        "repair": repair,
        "batch": batch,
        "cache": cache,
    }
    problem = _as_problem(function, bits, direction, options)
    if isinstance(problem, Instance) and workers > 1:
        raise ValueError("`workers` is for Python functions; `solve` and `compare` use every core")
    if not isinstance(algorithm, str):
        own = as_algorithm(algorithm)
        chosen: str | _native.Algorithm = own._to_native(own._name, 1)
    else:
        chosen = algorithm

    with ExitStack() as stack:
        spread = None
        if isinstance(problem, Problem) and workers > 1:
            spread = stack.enter_context(Spread(problem._scorer(), workers))
        native = problem._to_native(spread) if isinstance(problem, Problem) else problem._native
        run = Run(native, problem.bits, chosen, parameters, budget, seed, target, starts)
        if workers > 1:
            run.warn_if_serial(f"workers={workers}")
        elif isinstance(problem, Problem) and problem._batch:
            run.warn_if_serial("batch=True")
        stack.enter_context(progress_bar(progress, lambda: _reading(run)))
        result = _execute(run, callback, spread)
    if result.stopped == "interrupt":
        warn(f"interrupted after {result.evaluations:,} evaluations; this is the best so far")
    elif not result.feasible:
        warn("no feasible candidate was found; the result is the least infeasible")
    return result


def _as_problem(
    given: Function | Problem | Instance,
    bits: int | None,
    direction: Direction,
    options: dict[str, Any],
) -> Problem | Instance:
    if not isinstance(given, Problem | Instance):
        return Problem(given, bits, direction, **options)
    name = given.name if isinstance(given, Instance) else given._name
    if isinstance(given, Instance) and (count := len(given._native.are_maximised)) > 1:
        raise ValueError(f"{name} has {count} objectives, so its answer is a front; use `pareto`")
    require_same(name, (given.bits, given.direction), bits, direction)
    for option in (key for key, value in options.items() if value not in (None, False)):
        if isinstance(given, Problem):
            raise ValueError(f"give `{option}` to `Problem`, and not beside it")
        raise ValueError(
            f"`{option}` is for Python functions, and Volery scores {name} itself; "
            "to add to it, call it in a function of your own"
        )
    return given


def _execute(
    run: Run, callback: Callable[[Result], object] | None, spread: Spread | None
) -> Result:
    stopped: Ending | None = None

    def should_stop() -> bool:
        nonlocal stopped
        if callback is not None and (now := run.result(None)) is not None:
            try:
                answer = callback(now)
            except StopIteration:
                answer = True
            # Not whatever is true: a callback may end in a call such as `file.write`.
            stopped = "callback" if answer is True or answer is np.True_ else None
        return stopped is not None

    try:
        try:
            run.native.execute(None if callback is None else should_stop)
        finally:
            if spread is not None:
                spread.salvage(run.native)
    except KeyboardInterrupt:
        if run.result(None) is None:
            raise
        stopped = "interrupt"
    except Exception as exception:
        with suppress(AttributeError):
            exception.volery_result = run.result("error")  # type: ignore[attr-defined]
        raise
    if (result := run.result(stopped or run.ending())) is None:
        raise RuntimeError("the algorithm ended without scoring a candidate")
    return result


def _reading(run: Run) -> tuple[float, str]:
    if (state := run.native.state()) is None:
        return 0, "no score yet"
    [(unit, limit)] = run.budget.items()
    spent = {
        "evaluations": state["evaluations"],
        "iterations": state["iterations"],
        "seconds": time.perf_counter() - run.start,
    }[unit]
    best = f"best {state['best']:.8g}" if state["violation"] == 0 else "none feasible"
    return spent / limit, f"{state['evaluations']:,} evaluations, {best}"


def _towards(
    direction: Direction, optimize: Callable[Concatenate[Direction, Arguments], Result]
) -> Callable[Arguments, Result]:
    """One signature and one text serve both directions."""

    def search(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return optimize(direction, *arguments, **keywords)

    signature = inspect.signature(optimize)
    search.__signature__ = signature.replace(  # type: ignore[attr-defined]
        parameters=list(signature.parameters.values())[1:]
    )
    search.__name__ = search.__qualname__ = f"{direction}imize"
    extreme = "lowest" if direction == "min" else "highest"
    search.__doc__ = (optimize.__doc__ or "").format(extreme=extreme)
    return search


minimize = _towards("min", _optimize)
maximize = _towards("max", _optimize)
