"""The tables and pages of a folder, for Python and for notebooks."""

# pandas is optional, and so are its types.
# mypy: disable-error-code="import-not-found, import-untyped"

import csv
import html
import io
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame as DataFrame

# A row of solutions.csv may have a million bits.
MAX_FIELD = 2**24


def rows(table: str, names: Collection[str]) -> list[dict[str, Any]]:
    """`names` are the columns that hold text. An empty figure is None."""
    limit = csv.field_size_limit(MAX_FIELD)
    try:
        return [
            {key: _text(it) if key in names else _figure(it) for key, it in row.items()}
            for row in csv.DictReader(io.StringIO(table))
        ]
    finally:
        csv.field_size_limit(limit)


def frame(table: str, names: Collection[str]) -> "DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError(
            "DataFrames need pandas; install it, or call `rows()` for a list of dictionaries"
        ) from None
    # Before 3.1, its default could change a number's last digit.
    is_old = [int(part) for part in pandas.__version__.split(".")[:2]] < [3, 1]
    exact: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
    read: DataFrame = pandas.read_csv(
        io.StringIO(table),
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values=[""],
        **exact,
    )
    for name in read.columns.intersection(list(names)):
        read[name] = read[name].map(_text)
    return read


def _text(field: str) -> str:
    """Without the mark that keeps a spreadsheet from taking it for a formula."""
    is_marked = field[:1] == "'" and field[1:].lstrip()[:1] in ("=", "+", "-", "@")
    return field[1:] if is_marked else field


def _figure(field: str) -> float | bool | None:
    if field in ("", "true", "false"):
        return field == "true" if field else None
    return int(field) if field.removeprefix("-").isdigit() else float(field)


def framed(page: str, title: str) -> str:
    """A whole page, in a frame that keeps its styles and the notebook's apart."""
    # Its links to its own sections would otherwise lead to the notebook's address.
    page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
    return (
        f'<iframe title="{title}" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
        'style="width: 100%; height: 40rem; border: 0"></iframe>'
    )
