"""Seeded 0-1 knapsacks that are hard to prove."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

Item = tuple[int, int]


@dataclass
class Instance:
    name: str
    items: list[Item]
    """Each one's profit and weight."""
    capacity: int


def pisinger(size: int, reach: int) -> Iterator[Instance]:
    """The hard families of Pisinger (2005)."""
    draw = random.Random(1).randint
    profits: dict[str, Callable[[int], int]] = {
        "strongly correlated": lambda w: w + reach // 10,
        "profit ceiling": lambda w: 3 * math.ceil(w / 3),
        "circle": lambda w: int(2 / 3 * math.sqrt(4 * reach**2 - (w - 2 * reach) ** 2)),
    }
    families = {
        name: [(profit(w), w) for w in (draw(1, reach) for _ in range(size))]
        for name, profit in profits.items()
    }
    spanners = [(p // 5 + 1, w // 5 + 1) for p, w in families["strongly correlated"][:2]]
    picks = [(spanners[draw(0, 1)], draw(1, 10)) for _ in range(size)]
    families["spanner"] = [(p * times, w * times) for (p, w), times in picks]
    for name, items in families.items():
        yield Instance(f"{name}, weights to {reach:,}", items, sum(w for _, w in items) // 2)


def jooken(count: int, seed: int) -> Iterator[Instance]:
    """A sample from the grid of Jooken, Leyman and De Causmaecker (2022): groups of items near a
    half of the capacity, a quarter and so on, and a last group of small ones."""
    rng = random.Random(seed)
    for _ in range(count):
        size = rng.choice([400, 600, 800, 1000, 1200])
        capacity = rng.choice([10**6, 10**8, 10**10])
        groups, small_share = rng.choice([2, 6, 10, 14]), rng.choice([0.1, 0.2, 0.3])
        excess = rng.choice([0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1])
        noise = rng.choice([100, 200, 300])
        each = (size - int(size * small_share)) // (groups - 1)
        bases = [int(capacity * (0.5**group + excess)) for group in range(1, groups)] * each
        bases = sorted(bases, reverse=True) + [0] * (size - len(bases))
        items = [(base + rng.randint(1, noise), base + rng.randint(1, noise)) for base in bases]
        name = f"n={size} c={capacity:.0e} g={groups} f={small_share} eps={excess:g} s={noise}"
        yield Instance(name, items, capacity)


def subset_sums(size: int, capacity: int, seed: int) -> Iterator[Instance]:
    """Profit equals weight, and about half of the items fit."""
    rng = random.Random(f"{size} {capacity} {seed}")
    mean = 2 * capacity // size

    def instance(name: str, weights: list[int], limit: int) -> Instance:
        return Instance(name, [(weight, weight) for weight in weights], limit)

    def planted(weights: list[int]) -> int:
        return sum(rng.sample(weights, size // 2))

    weights = [rng.randint(1, 2 * mean) for _ in range(size)]
    yield instance("uniform, with a fill", weights, planted(weights))
    yield instance("uniform, any capacity", weights, capacity)
    # A few kinds of goods, each in packs of 1, 2, 4 and so on.
    kinds = [rng.randint(mean // 50 + 1, mean // 25 + 2) for _ in range(size // 8 + 1)]
    packs = [kind << power for kind in kinds for power in range(8)][:size]
    yield instance("doubling packs, with a fill", packs, planted(packs))
    # All but two weights end in 0, those two end in 1, and the capacity ends in 7.
    rounded = [10 * rng.randint(1, mean // 5) + (item < 2) for item in range(size)]
    yield instance("round weights, no fill", rounded, capacity + 7)
    # Half of the items fall short of the capacity, and one more is too much.
    alike = [mean + rng.randint(0, mean // (2 * size)) for _ in range(size)]
    yield instance("nearly equal, no fill", alike, (size // 2 + 1) * mean - 1)
