"""The best answer in a given time."""

import json
from dataclasses import dataclass, field

from . import _native, _values
from ._instances import Instance
from ._values import Bits, as_bits, shown, warn

MAX_MEMORY_MIB = 2**20


@dataclass(frozen=True, eq=False)
class Solution:
    """What `solve` found."""

    best: float
    bits: Bits = field(repr=False)
    feasible: bool
    optimal: bool
    """True only with a proof."""
    bound: float | None
    """No solution is better. QUBO and MAX-CUT have one only with a proof."""
    counts: list[int] | None = field(repr=False)
    """For a knapsack, how many of each item are packed."""


def solve(
    instance: Instance,
    *,
    seconds: float = 10,
    seed: int = 1,
    threads: int | None = None,
    memory: int = 1024,
) -> Solution:
    """Does what `volery solve` does: it ends at a proof, at `seconds`, at `memory` MiB or at
    Ctrl-C, with the best that it has found."""
    if not isinstance(instance, Instance):
        raise TypeError(
            f"`solve` takes what `knapsack`, `qubo`, `max_cut` or `load_file` gives, not "
            f"{shown(instance)}; for a function of your own, call `minimize` or `maximize`"
        )
    text, was_interrupted = _native.solve(
        instance._native,
        _values.duration(seconds),
        _values.threads("threads", threads),
        _values.whole("seed", seed, 0, _values.MAX_SEED),
        _values.whole("memory", memory, 1, MAX_MEMORY_MIB),
    )
    if was_interrupted:
        warn("interrupted; this is the best solution so far")
    answer = json.loads(text)
    return Solution(**answer | {"bits": as_bits(answer["bits"])})
