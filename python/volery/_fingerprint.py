"""Digests of a function, and of the user's code and data that it reaches."""

import functools
import hashlib
import inspect
import pickle
import re
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

MAX_PARTS = 10_000
MAX_DEPTH = 20
# A longer list or dictionary of plain values has one digest for all.
MAX_ITEMS = 50

LIBRARY_FOLDERS = (
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
)
PLAIN = (type(None), bool, int, float, complex, str, bytes, np.generic)
Parts = Iterable[tuple[object, object]]


def fingerprint(root: object) -> dict[str, str]:
    """A digest for each part, by its path. A part's path starts with that of its owner."""
    digests: dict[str, str] = {}
    # Holding each object keeps its id from being used again.
    seen: dict[int, object] = {}

    def visit(path: str, value: object, depth: int) -> None:
        if len(digests) >= MAX_PARTS or depth > MAX_DEPTH or id(value) in seen:
            return
        if not isinstance(value, PLAIN):
            seen[id(value)] = value
        # An object may refuse to be looked at, which is no reason to refuse its runs.
        with suppress(Exception):
            own, parts = _split(value)
            digests[path] = _digest(own)
            for name, part in parts:
                visit(f"{path}{_digest(name)[:8]}/", part, depth + 1)

    visit("", root, 0)
    return digests


def _digest(value: object) -> str:
    data = value if isinstance(value, bytes) else _spelling(value).encode(errors="replace")
    return hashlib.sha256(data).hexdigest()[:16]


def _spelling(value: object) -> str:
    """The same in every process."""
    if isinstance(value, set | frozenset):
        return repr(sorted(map(_spelling, value)))
    if isinstance(value, CodeType):
        return repr((value.co_code, value.co_names, [*map(_spelling, value.co_consts)]))
    if type(value) is int:
        return hex(value)
    return repr(value) if isinstance(value, PLAIN) else re.sub(r" at 0x\w+", "", repr(value))


def _split(value: Any) -> tuple[object, Parts]:
    """What a value is by itself, and its parts."""
    if isinstance(value, (*PLAIN, set, frozenset)):
        return value, ()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return (value.dtype, value.shape, _digest(value.tobytes())), ()
    if isinstance(value, list | tuple | dict):
        items = list(value.items() if isinstance(value, dict) else enumerate(value))
        if len(items) <= MAX_ITEMS or any(callable(item) for _, item in items):
            return len(items), items
        return _pickled(value), ()
    if isinstance(value, functools.partial):
        return "partial", enumerate((value.func, value.args, value.keywords))
    if isinstance(value, MethodType):
        return "method", enumerate((value.__func__, value.__self__))
    if isinstance(value, property):
        return "property", [(0, value.fget)]
    if isinstance(value, FunctionType):
        is_own = _is_users(value.__globals__.get("__name__"))
        return (value.__code__, _used_by(value)) if is_own else (value.__name__, _wrapped(value))
    if isinstance(value, ModuleType):
        return value.__name__, ()
    if isinstance(value, type):
        own = [vars(it) for it in reversed(value.__mro__) if _is_users(it.__module__)]
        members = {name: it for table in own for name, it in table.items()}
        names = [name for name in members if name[:2] != "__" or callable(members[name])]
        return value.__name__, [(name, members[name]) for name in names]
    if _is_users(type(value).__module__):
        names = [name for name in getattr(value, "__slots__", ()) if hasattr(value, name)]
        slots = [(name, getattr(value, name)) for name in names]
        return "object", [(0, type(value)), *getattr(value, "__dict__", {}).items(), *slots]
    return ("wrapper", wrapped) if (wrapped := _wrapped(value)) else (_pickled(value), ())


def _wrapped(value: object) -> list[tuple[object, object]]:
    """The function inside a library's decorator."""
    names = ("__wrapped__", "py_func")
    found = [(name, inspect.getattr_static(value, name, None)) for name in names]
    return [(name, getattr(value, name)) for name, it in found if it is not None]


def _pickled(value: object) -> object:
    try:
        return pickle.dumps(value, 5)
    except Exception:
        return value


def _used_by(function: FunctionType) -> Iterator[tuple[object, object]]:
    yield "defaults", (function.__defaults__, function.__kwdefaults__)
    names = dict.fromkeys(_names(function.__code__))
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            used[name] = cell.cell_contents
        except ValueError:
            continue
    for name, value in used.items():
        yield name, value
        if isinstance(value, ModuleType) and _is_users(value.__name__):
            yield from ((f"{name}.{it}", vars(value)[it]) for it in names if it in vars(value))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_users(name: str | None) -> bool:
    """Whether a module is not an installed library's."""
    module = sys.modules.get(name or "")
    if module is None or name == "__main__":
        return True
    file = getattr(module, "__file__", None)
    is_ours = module.__package__ == __package__
    return file is not None and not is_ours and not file.startswith(LIBRARY_FOLDERS)
