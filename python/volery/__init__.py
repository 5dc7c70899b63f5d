"""Binary optimisation: any function, any of Volery's algorithms, and a statistical report.

>>> import volery
>>> volery.maximize(lambda x: x.sum(), bits=20, evaluations=2000, seed=1).best
20.0
"""

from pkgutil import extend_path

from . import air
from ._algorithms import Algorithm, Search, algorithms
from ._experiments import compare, run
from ._instances import Instance, knapsack, load_file, load_suite, max_cut, qubo
from ._native import VERSION as __version__
from ._optimizer import Optimizer
from ._pareto import Front, pareto
from ._problem import Problem
from ._result import Result
from ._results import Results
from ._run import maximize, minimize
from ._solve import Solution, solve

# gRPC clients generate `volery/v1` beside their script, which this package would otherwise hide.
__path__ = extend_path(__path__, __name__)

__all__ = [
    "Algorithm",
    "Front",
    "Instance",
    "Optimizer",
    "Problem",
    "Result",
    "Results",
    "Search",
    "Solution",
    "__version__",
    "air",
    "algorithms",
    "compare",
    "knapsack",
    "load_file",
    "load_suite",
    "max_cut",
    "maximize",
    "minimize",
    "pareto",
    "qubo",
    "run",
    "solve",
]
