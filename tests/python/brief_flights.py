"""Flights and plans as the brief's test reads them, with the model's arithmetic written afresh."""

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from reports import read_csv


@dataclass(frozen=True)
class Flight:
    date: date
    origin: str
    destination: str
    airline: str
    area: str
    infections: float
    passengers: float
    spending: float
    fees: float
    connectivity: float
    flights: int = 1

    @property
    def key(self):
        return self.date, self.origin, self.destination


def synthetic_flights(path):
    return [
        Flight(
            date.fromisoformat(row["date"]),
            *(row[name] for name in ["origin", "destination", "airline", "area"]),
            float(row["risk"]),
            float(row["passengers"]),
            float(row["tourist_spending"]) + float(row["business_spending"]),
            float(row["fees"]),
            max(float(row["connectivity"]), 0) / float(row["departures"]),
        )
        for row in read_csv(path)
    ]


def spanish_flights(folder, first, last):
    flights = []
    for path in sorted(folder.glob("*.csv")):
        day = date.fromisoformat(path.stem)
        if not first <= day <= last:
            continue
        # In these files, a quote before a comma makes the comma part of a name.
        header, *lines = path.read_text(encoding="utf-8").replace('",', "\0").splitlines()
        for line in lines:
            cells = (cell.replace("\0", ",") for cell in line.split(","))
            row = dict(zip(header.split(","), cells, strict=True))
            flights.append(
                Flight(
                    day,
                    *(row[name] for name in ["origen", "destino", "companyia", "areaInf"]),
                    float(row["sir"]),
                    float(row["pasajeros"]),
                    float(row["dineroT"]) + float(row["dineroN"]),
                    float(row["tasas"]),
                    max(float(row["conectividad"]), 0) / float(row["VuelosDesdeOrigen"]),
                )
            )
    return flights


def read_plans(path):
    """The connections that each column closes."""
    rows = read_csv(path)
    keys = [(date.fromisoformat(row["date"]), row["origin"], row["destination"]) for row in rows]
    assert len(set(keys)) == len(keys)
    plans = {}
    for column in list(rows[0])[3:]:
        assert {row[column] for row in rows} <= {"0", "1"}
        plans[column] = {key for key, row in zip(keys, rows, strict=True) if row[column] == "0"}
    return plans


def total(flights, quantity):
    if quantity == "closures":
        return len({flight.key for flight in flights})
    return math.fsum(getattr(flight, quantity) for flight in flights)


def lost(flights, closed, quantity):
    return total([flight for flight in flights if flight.key in closed], quantity)


def share(flights, closed, quantity):
    whole = total(flights, quantity)
    return lost(flights, closed, quantity) / whole if whole else 0


def grouped(flights, key):
    groups = defaultdict(list)
    for flight in flights:
        groups[key(flight)].append(flight)
    return groups


def objectives(flights, closed):
    def spread(field, quantity):
        groups = grouped(flights, lambda flight: getattr(flight, field)).values()
        return statistics.pstdev(share(group, closed, quantity) for group in groups)

    return {
        "revenue": share(flights, closed, "spending"),
        "revenue_spread": spread("area", "spending"),
        "airline_spread": spread("airline", "passengers"),
        "fees": share(flights, closed, "fees"),
        "fee_spread": spread("destination", "fees"),
        "passengers": share(flights, closed, "passengers"),
        "connectivity": share(flights, closed, "connectivity"),
    }


def weights(ranking):
    count = len(ranking)
    raw = {name: 1 / rank + (count + 1 - rank) / count for rank, name in enumerate(ranking, 1)}
    return {name: weight / sum(raw.values()) for name, weight in raw.items()}
