"""A result folder, as Python sees it."""

import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _tables
from ._values import Location, shown

if TYPE_CHECKING:
    from ._tables import DataFrame

TABLES = ("runs", "summary", "solutions")
NAMES = ("instance", "algorithm", "bits")


class Results:
    """The tables and the report of a result folder, as they were when it was opened.

    `compare` and `run` return one. `print` gives its summary, and a notebook shows its report.
    """

    def __init__(self, folder: Location) -> None:
        self.folder: Path = Path(folder).absolute()
        self.report: Path = self.folder / "report.html"
        if not self.report.is_file():
            raise FileNotFoundError(f"{folder} has no report.html, so it is not a result folder")
        self._page = self.report.read_text(encoding="utf-8")
        self._tables = {it: (self.folder / f"{it}.csv").read_text("utf-8") for it in TABLES}
        self.statistics: dict[str, Any] = json.loads((self.folder / "statistics.json").read_bytes())
        """Every test, as in statistics.json."""
        self.failures: list[str] = []
        """Which runs of this call failed, and why."""
        self._summary: str | None = None

    @cached_property
    def runs(self) -> "DataFrame":
        """A row for each run."""
        return _tables.frame(self._tables["runs"], NAMES)

    @cached_property
    def summary(self) -> "DataFrame":
        """A row for each instance and algorithm."""
        return _tables.frame(self._tables["summary"], NAMES)

    @cached_property
    def solutions(self) -> "DataFrame":
        """The best run of each instance and algorithm, with its `bits` as text."""
        return _tables.frame(self._tables["solutions"], NAMES)

    def rows(self, table: Literal["runs", "summary", "solutions"] = "runs") -> list[dict[str, Any]]:
        """One of those tables, without pandas."""
        if table not in TABLES:
            raise ValueError(f"there is no table {shown(table)}; choose from {', '.join(TABLES)}")
        return _tables.rows(self._tables[table], NAMES)

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r})"

    def __str__(self) -> str:
        return self._summary or str(self.statistics["conclusion"])

    def _repr_html_(self) -> str:
        return _tables.framed(self._page, "Report")
