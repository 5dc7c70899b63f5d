"""The problems and algorithms of a campaign that are written in Python, and their names."""

import importlib
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import ModuleType

from . import _native
from ._algorithms import Algorithm
from ._problem import Problem
from ._scores import describe
from ._values import shown

Code = Problem | Algorithm

LOCAL = "python/"
"""Starts the name of code that has no import path. No worker offers such a name."""


@dataclass
class Catalogue:
    """Code by the name that plans give it."""

    code: dict[str, Code] = field(default_factory=dict)
    revisions: dict[str, int] = field(default_factory=dict)

    def add(self, name: str, code: Code) -> str:
        for known, other in self.code.items():
            if _folded(known) == _folded(name) and (known != name or other is not code):
                raise ValueError(
                    f"{known.removeprefix(LOCAL)!r} and {name.removeprefix(LOCAL)!r} are too alike "
                    "as names of different things; call one of them something else"
                )
        self.code[name], self.revisions[name] = code, code._version or 1
        return name

    def add_named(self, label: str, code: Code) -> str:
        return self.add(import_path(code) or LOCAL + label, code)

    def add_modules(self, modules: Iterable[str | ModuleType]) -> None:
        for given in [modules] if isinstance(modules, str | ModuleType) else modules:
            module = given if isinstance(given, ModuleType) else importlib.import_module(given)
            if not (offered := _offered(module)):
                raise ValueError(
                    f"the module {module.__name__} offers nothing; put a `volery.Problem` or a "
                    "`volery.Algorithm` with a `version` at its top level"
                )
            for name, code in offered.items():
                self.add(name, code)

    def to_native(self) -> _native.Library:
        problems, algorithms = [], []
        for name, code in self.code.items():
            if isinstance(code, Problem):
                problems.append((name, self.revisions[name], code._to_native()))
            else:
                algorithms.append(code._to_native(name, self.revisions[name]))
        return _native.Library(problems, algorithms)


def _folded(name: str) -> str:
    """As campaigns compare names."""
    return name.strip().lower().replace("-", "_")


def _offered(module: ModuleType) -> dict[str, Code]:
    return {
        f"{module.__name__}:{name}": value
        for name, value in vars(module).items()
        if isinstance(value, Code) and value._version is not None and not name.startswith("_")
    }


def import_path(code: Code) -> str | None:
    """`module:name`, if a worker that imports its module would offer it."""
    if code._module == "__main__" or (module := sys.modules.get(code._module)) is None:
        return None
    return next((name for name, value in _offered(module).items() if value is code), None)


def import_for_command(modules: list[str]) -> _native.Library:
    """For `--import`. An exception's text is the command's error."""
    # Last, so that no file in the working folder can stand in for an installed module.
    sys.path.append(os.getcwd())
    # Standard output is for the command's results.
    sys.stdout = sys.stderr
    catalogue = Catalogue()
    for name in map(str.strip, modules):
        if name.endswith(".py") or not all(map(str.isidentifier, name.split("."))):
            raise ValueError(
                f"--import takes a module's name, such as `models` for models.py, not {shown(name)}"
            )
        try:
            module = importlib.import_module(name)
        except BaseException as error:
            if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
                raise ValueError(
                    f"there is no module {name}; install it, or name its folder in PYTHONPATH"
                ) from None
            raise ValueError(f"cannot import {name}: {describe(error)}") from None
        catalogue.add_modules([module])
    return catalogue.to_native()
