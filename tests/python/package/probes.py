"""What the package's tests share."""

import csv
import os
import signal
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[3]
COMMAND = Path(sys.executable).with_name("volery")
WEIGHTS = np.arange(30) * 7 % 11 - 4


def linear(x):
    """Takes a candidate or rows. Its maximum is that of the positive weights."""
    return x @ WEIGHTS


class Recorder:
    """A function that keeps every array that it is given, and a copy."""

    def __init__(self, function=linear):
        self.function, self.kept, self.copies = function, [], []

    def __call__(self, x):
        self.kept.append(x)
        self.copies.append(x.copy())
        return self.function(x)

    @property
    def rows(self):
        return np.vstack(self.copies)


def essence(result):
    return (
        result.best,
        result.bits.tolist(),
        result.violation,
        result.evaluations,
        result.evaluations_to_best,
        result.iterations,
        result.trace,
    )


def runs_of(folder):
    """runs.csv without its seconds."""
    with Path(folder, "runs.csv").open(encoding="utf-8", newline="") as file:
        return [row[:-1] for row in csv.reader(file)]


@contextmanager
def script(folder, text, **variables):
    """A script in a process group of its own, as a terminal would start it."""
    Path(folder, "script.py").write_text(textwrap.dedent(text), encoding="utf-8")
    with subprocess.Popen(
        [sys.executable, "-u", "script.py"],
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def run_script(folder, text, **variables):
    with script(folder, text, **variables) as process:
        out, errors = process.communicate(timeout=600)
    assert process.returncode == 0, errors
    return out, errors
