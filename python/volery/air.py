"""The flights to stop in a pandemic."""

import json
import os
import tempfile
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native, _tables, _values
from ._values import Location

if TYPE_CHECKING:
    from ._tables import DataFrame

__all__ = ["Plan", "plan"]

_TABLE_KEYS = ("flights", "cases", "airports", "populations")
_ALIASES = {"reduction": "risk_reduction_percent", "from_": "from"}
_NAMES = ("date", "origin", "destination")


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan that meets every rule. A notebook shows it as its brief."""

    headline: str = field(repr=False)
    """What the plan closes, averts and costs. `print` gives it too."""
    figures: dict[str, Any] = field(repr=False)
    """What `volery air plan --json` prints, such as `risk`, `fitness` and `gap_percent`."""
    folder: Path
    _table: str = field(repr=False)
    _brief: str = field(repr=False)

    @cached_property
    def connections(self) -> "DataFrame":
        """A row for each connection, whose `open` is 1 if it stays open."""
        return _tables.frame(self._table, _NAMES)

    def rows(self) -> list[dict[str, Any]]:
        """That table, without pandas."""
        return _tables.rows(self._table, _NAMES)

    def __str__(self) -> str:
        return self.headline

    def _repr_html_(self) -> str:
        return _tables.framed(self._brief, "Brief")


def plan(
    campaign: Location | None = None,
    *,
    out: Location,
    scenario: str | None = None,
    seconds: float = 10,
    seed: int = 1,
    threads: int | None = None,
    force: bool = False,
    **keys: Any,
) -> Plan:
    """Does what `volery air plan` does, and writes the plan and its brief to the folder `out`.

    The scenario is in a `campaign` file, where `scenario` names it if there are several. Or it is
    in keywords, which are the keys of `[[scenarios]]`, with `reduction` for the per cent and
    `from_` for the first day. A table such as `flights` is a path or a DataFrame.
    """
    if (campaign is None) == (not keys):
        raise TypeError("give a campaign file, or else keys such as `flights` and `reduction`")
    folder = Path(out).absolute()
    with tempfile.TemporaryDirectory(prefix="volery-") as scratch:
        text, was_interrupted = _native.plan_air_traffic(
            _scenario(scenario, keys, scratch) if campaign is None else (Path(campaign), scenario),
            folder,
            _values.duration(seconds),
            _values.threads("threads", threads),
            _values.whole("seed", seed, 0, _values.MAX_SEED),
            bool(force),
        )
    figures = json.loads(text)
    for notice in figures.pop("notices"):
        _values.warn(notice)
    if was_interrupted:
        _values.warn("interrupted; this is the best plan so far")
    table, brief = ((folder / it).read_text("utf-8-sig") for it in ("plan.csv", "brief.html"))
    return Plan(figures.pop("headline").strip(), figures, folder, table, brief)


def _scenario(name: str | None, given: dict[str, Any], scratch: str) -> tuple[str, bool]:
    """The keys, and whether the files that they name will last."""
    keys = {_ALIASES.get(key, key): value for key, value in given.items()}
    if len(keys) < len(given):
        raise TypeError("a key is given twice, under two names")
    will_last = True
    for key in _TABLE_KEYS:
        table: Any = keys.get(key)
        if hasattr(table, "to_csv"):
            keys[key], will_last = Path(scratch, f"{key}.csv"), False
            table.to_csv(keys[key], index=any(table.index.names))
        elif isinstance(table, str | os.PathLike) and os.path.exists(table):
            keys[key] = Path(table).absolute()
    return _values.as_json({"name": name or "plan", **keys}), will_last
