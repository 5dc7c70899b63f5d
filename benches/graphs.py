"""Seeded graphs for MAX-CUT, in the manner of those from applications."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

Edge = tuple[int, int, int]


@dataclass
class Graph:
    name: str
    nodes: int
    edges: list[Edge]
    """Both ends, counted from 0, and the weight."""

    @staticmethod
    def read(file: Path) -> "Graph":
        lines = [line.split() for line in file.read_text().splitlines() if line[:1] != "#"]
        edges = [(int(a) - 1, int(b) - 1, int(weight)) for a, b, weight in filter(None, lines[1:])]
        return Graph(file.stem, int(lines[0][0]), edges)

    def write(self, file: Path) -> None:
        lines = "".join(f"{a + 1} {b + 1} {weight}\n" for a, b, weight in self.edges)
        file.write_text(f"{self.nodes} {len(self.edges)}\n{lines}")

    def cut(self, sides: list[int]) -> int:
        return sum(weight for a, b, weight in self.edges if sides[a] != sides[b])


def grid(side: int) -> Iterator[tuple[int, int]]:
    for node in range(side * side):
        if node % side:
            yield node - 1, node
        if node >= side:
            yield node - side, node


def regions(side: int, seed: int) -> Graph:
    """The regions of like colour in a picture. A border weighs its contrast, summed over its
    length, so a few large regions have hundreds of neighbours."""
    rng = np.random.default_rng(seed)
    frequencies = np.hypot(*np.meshgrid(np.fft.fftfreq(side), np.fft.fftfreq(side))) + 1 / side
    picture = np.fft.ifft2(np.fft.fft2(rng.normal(size=(side, side))) / frequencies**1.3).real
    shades = (picture / picture.std()).ravel().tolist()
    roots = list(range(side * side))

    def root(pixel: int) -> int:
        while roots[pixel] != pixel:
            roots[pixel] = roots[roots[pixel]]
            pixel = roots[pixel]
        return pixel

    for a, b in grid(side):
        if round(2 * shades[a]) == round(2 * shades[b]):
            roots[root(a)] = root(b)
    numbers: dict[int, int] = {}
    region = [numbers.setdefault(root(pixel), len(numbers)) for pixel in range(side * side)]
    borders: Counter[tuple[int, int]] = Counter()
    for a, b in grid(side):
        if region[a] != region[b]:
            low, high = sorted((region[a], region[b]))
            borders[low, high] += round(1e11 * (abs(shades[a] - shades[b]) - 0.1))
    return Graph("regions", len(numbers), [(a, b, weight) for (a, b), weight in borders.items()])


def interference(nodes: int, seed: int) -> Graph:
    """Transmitters that disturb their neighbours, by weights over four orders of magnitude."""
    rng = np.random.default_rng(seed)
    places, edges = rng.random((nodes, 2)), []
    for a in range(nodes):
        near = np.flatnonzero(((places[:a] - places[a]) ** 2).sum(axis=1) < 3 / nodes)
        edges += [(int(b), a, int(10 ** rng.uniform(7, 11))) for b in near]
    return Graph("interference", nodes, edges)


def routing(side: int, seed: int) -> Graph:
    """A grid of short wires, and terminals that are each tied to a few points by heavy edges."""
    rng, points = random.Random(seed), side * side
    edges = [(a, b, rng.randint(1, 30)) for a, b in grid(side) if rng.random() < 0.9]
    for terminal in range(points, points + points // 20):
        first = rng.randrange(points - 6)
        edges += [(first + step, terminal, 100_000) for step in range(rng.randint(2, 6))]
    return Graph("routing", points + points // 20, edges)


def complete(nodes: int, seed: int) -> Graph:
    """Every pair has an edge, with a normal weight."""
    rng = random.Random(seed)
    pairs = ((a, b) for b in range(nodes) for a in range(b))
    return Graph("complete", nodes, [(a, b, round(rng.gauss(0, 1e6))) for a, b in pairs])
