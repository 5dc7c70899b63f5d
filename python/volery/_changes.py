"""Keeps a result folder from passing off the runs of an edited function as the new one's.

`store/python.json` has a revision and a fingerprint for each piece of Python code. When a
fingerprint differs, a few stored runs are done again, and their results decide.
"""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import _native
from ._fingerprint import fingerprint
from ._modules import LOCAL, Catalogue
from ._values import warn

FORMAT = 1


class Changes:
    def __init__(self, out: Path, catalogue: Catalogue) -> None:
        self._out, self._catalogue = out, catalogue
        self._file = out / "store" / "python.json"
        self._stored = _read(self._file)
        self._before = {name: fingerprint(it._code()) for name, it in catalogue.code.items()}

    def plan(self, make: Callable[[], _native.Plan]) -> _native.Plan:
        """The plan in which changed code has a new revision, so that its runs are done again."""
        code, revisions = self._catalogue.code, self._catalogue.revisions
        for name in code.keys() & self._stored.keys():
            revisions[name] = code[name]._version or self._stored[name]["revision"]
        plan = make()
        for name in filter(self._has_changed, code):
            is_outdated = self._is_outdated(name, plan.replays(self._out, name))
            while is_outdated:
                revisions[name] += 1
                plan = make()
                # If the file was lost, this revision may be taken too.
                is_outdated = plan.replays(self._out, name) is False
        return plan

    def _is_outdated(self, name: str, replays: bool | None) -> bool:
        label, was_seen = name.removeprefix(LOCAL), name in self._stored
        if replays and was_seen:
            warn(
                f"{label} or its data has changed, but the runs that were tried again ended as "
                f"before, so those in {self._out} are kept; if any could differ, give it "
                f"version={self._catalogue.revisions[name] + 1}"
            )
        if self._catalogue.code[name]._version is None:
            return was_seen if replays is None else not replays
        if replays is False:
            raise ValueError(
                f"{label} no longer gives the results in {self._out}; raise its `version`, "
                "or choose another folder"
            )
        return False

    def _has_changed(self, name: str) -> bool:
        if (stored := self._stored.get(name)) is None:
            return self._catalogue.code[name]._version is None
        if stored["revision"] != self._catalogue.revisions[name]:
            return False
        return bool(_without(self._before[name], stored["moving"]) != stored["parts"])

    def save(self) -> None:
        """Parts that the runs themselves have changed, such as a counter, are left out for good."""
        for name, before in self._before.items():
            now = fingerprint(self._catalogue.code[name]._code())
            moved = [it for it in before.keys() | now.keys() if before.get(it) != now.get(it)]
            moving = _outermost([*self._stored.get(name, {}).get("moving", []), *moved])
            self._stored[name] = {
                "revision": self._catalogue.revisions[name],
                "parts": _without(before, moving),
                "moving": moving,
            }
        if self._before:
            draft = self._file.with_suffix(".new")
            with draft.open("w", encoding="utf-8") as file:
                json.dump({"format": FORMAT, "code": self._stored}, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._file)


def _outermost(paths: list[str]) -> list[str]:
    kept: list[str] = []
    for path in sorted(paths):
        if not (kept and path.startswith(kept[-1])):
            kept.append(path)
    return kept


def _without(parts: dict[str, str], moving: list[str]) -> dict[str, str]:
    prefixes = tuple(moving)
    return {path: digest for path, digest in parts.items() if not path.startswith(prefixes)}


def _read(file: Path) -> dict[str, Any]:
    """Without a readable file, stored runs are tried again, so nothing depends on it."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        stored = json.loads(file.read_bytes())
        if stored["format"] == FORMAT:
            return {
                name: {
                    "revision": int(it["revision"]),
                    "parts": dict(it["parts"]),
                    "moving": [*map(str, it["moving"])],
                }
                for name, it in stored["code"].items()
            }
    return {}
