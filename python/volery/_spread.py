"""Scores the batches of one run in several processes."""

import time

import numpy as np

from . import _native
from ._pool import Failure, Pool
from ._scores import Scorer
from ._values import Bits

Scores = tuple[list[float], list[float]]

# Long enough to be worth a message, and short enough to lose at Ctrl-C.
SECONDS_PER_PIECE = 0.02


class Spread(Pool):
    def __init__(self, scorer: Scorer, workers: int) -> None:
        super().__init__(workers, lambda: scorer)
        self._takes_rows = scorer.batch
        self._rows_per_piece = 1
        self._finished: list[tuple[Bits, Scores]] = []

    def __call__(self, rows: Bits) -> Scores:
        count = max(self.size, 0 if self._takes_rows else len(rows) // self._rows_per_piece)
        pieces, start = np.array_split(rows, min(count, len(rows))), time.perf_counter()
        answers: dict[int, Scores] = {}
        for index, answer in self.map(pieces):
            if isinstance(answer, Failure):
                raise answer.exception
            answers[index] = answer
            self._finished.append((pieces[index], answer))
        each = (time.perf_counter() - start) * self.size / len(rows)
        self._rows_per_piece, self._finished = max(int(SECONDS_PER_PIECE / each), 1), []
        values, violations = zip(*(answers[index] for index in sorted(answers)), strict=True)
        return np.concatenate(values).tolist(), np.concatenate(violations).tolist()

    def salvage(self, run: _native.Run) -> None:
        """Gives a run that was cut short what had been scored of its last batch."""
        for rows, scores in self._finished:
            run.salvage(rows.tobytes(), *scores)
