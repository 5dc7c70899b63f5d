"""Recomputes every number on a brief's page. A number that it cannot account for is a fault."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from html.parser import HTMLParser

from brief_flights import grouped, lost, objectives, share, total

VOID = {"meta", "link", "input"}
SCALES = {"": 1, "million": 1e6, "billion": 1e9}
COUNTED = {"passengers", "flights", "closures"}


@dataclass
class Node:
    tag: str
    attributes: dict
    parent: "Node | None" = field(default=None, repr=False)
    children: list = field(default_factory=list, repr=False)

    def text(self):
        parts = (it if isinstance(it, str) else it.text() for it in self.children)
        return "".join(parts).replace("\xa0", " ")

    def walk(self):
        yield self
        for child in self.children:
            if isinstance(child, Node):
                yield from child.walk()

    def having(self, kind):
        return [it for it in self.walk() if kind in it.attributes.get("class", "").split()]

    def inherited(self, name, default=None):
        if name in self.attributes:
            return self.attributes[name]
        return self.parent.inherited(name, default) if self.parent else default


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.root = self.open = Node("", {})
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        node = Node(tag, {name: value or "" for name, value in attrs}, self.open)
        self.open.children.append(node)
        if tag not in VOID:
            self.open = node

    def handle_endtag(self, tag):
        assert self.open.tag == tag
        self.open = self.open.parent

    def handle_data(self, data):
        self.open.children.append(data)


def is_count(text, value):
    return text == f"{round(value):,}"


def is_rough(text, value):
    number, _, scale = text.partition(" ")
    shown = float(number.replace(",", "")) * SCALES[scale]
    return abs(shown - float(f"{value:.3g}")) <= 1e-9 * value


def is_amount(text, value, quantity):
    return is_count(text, value) if quantity in COUNTED else is_rough(text, value)


def is_fixed(text, value):
    return abs(float(text) - value) <= 0.500001 * 10 ** -len(text.partition(".")[2])


def is_percent(text, value):
    limits = {"<0.1%": 0 < value < 0.001, ">99.9%": 0.999 < value < 1}
    return limits[text] if text in limits else is_fixed(text.removesuffix("%"), 100 * value)


def date_ranges(text, year):
    """Reads `17–19, 21 Sep, 30 Sep–2 Oct` from its end, where the months are."""
    ranges, month = [], None
    for part in reversed(text.split(", ")):
        ends = []
        for end in reversed(part.split("–")):
            day, _, named = end.partition(" ")
            month = named or month
            ends.append(datetime.strptime(f"{day} {month} {year}", "%d %b %Y").date())
        ranges.append((ends[-1], ends[0]))
    return ranges


@dataclass
class Audit:
    flights: list
    plans: dict  # The connections that each closes; `open` is the plan itself.
    weights: dict
    reduction: float
    countries: dict  # The code of each origin's country.
    names: set  # What the page may call things.
    quotes: dict  # For a pattern of a quoted sentence, the numbers in it.
    bound: float | None = None
    factors: dict = field(default_factory=dict)  # By trial, then by country.
    costs: dict = field(default_factory=dict)

    def faults(self, html):
        (body,) = (it for it in Page(html).root.walk() if it.tag == "body")
        faults = list(self.unaccounted(body))
        for order in body.having("order"):
            if self.ordered(order) != self.plans[order.inherited("data-plan", "open")]:
                faults.append("the order is not the plan")
        return faults + [fault for it in body.having("curve") for fault in self.chart(it)]

    def unaccounted(self, node):
        if claim := node.attributes.get("data-figure"):
            if not self.holds(node, *claim.split()):
                yield f"{claim} is not {node.text()}"
        elif "data-name" in node.attributes:
            if any(re.search(r"\d", it) and it not in self.names for it in node.text().split()):
                yield f"{node.text()} is not a name"
        elif node.attributes.get("class") != "curve":
            for child in node.children:
                if isinstance(child, Node):
                    yield from self.unaccounted(child)
                elif re.search(r"\d", child):
                    yield f"unchecked: {child}"

    def key(self, kind):
        if kind == "country":
            return lambda flight: self.countries[flight.origin]
        return lambda flight: str(getattr(flight, kind))

    def group(self, node):
        kind, _, code = node.inherited("data-group", "").partition(":")
        if kind == "airport":
            return [it for it in self.flights if code in (it.origin, it.destination)]
        return grouped(self.flights, self.key(kind))[code] if kind else self.flights

    def several(self, plan):
        patterns = {"rankings": ".*_first", "errors": "risk_error_.*"}
        patterns["trials"] = "|".join(patterns.values())
        return [
            it for name, it in self.plans.items() if re.fullmatch(patterns.get(plan, plan), name)
        ]

    def cost(self, plan):
        if plan not in self.costs:
            values = objectives(self.flights, self.plans[plan])
            self.costs[plan] = sum(weight * values[it] for it, weight in self.weights.items())
        return self.costs[plan]

    def cuts_under_errors(self):
        for factors in self.factors.values():
            risks = [
                (it.infections * factors[self.countries[it.origin]], it) for it in self.flights
            ]
            averted = sum(risk for risk, it in risks if it.key in self.plans["open"])
            yield averted / sum(risk for risk, _ in risks)

    def holds(self, node, claim, of=None):
        text, flights, own = node.text(), self.group(node), self.plans["open"]
        plan = node.inherited("data-plan", "open")
        closed = self.plans.get(plan)
        base = "improved" if plan.startswith("without") and "improved" in self.plans else "open"
        match claim, of:
            case "all", _:
                return is_amount(text, total(flights, of), of)
            case "lost", _:
                return is_amount(text, lost(flights, closed, of), of)
            case "share", _:
                return is_percent(text, share(flights, closed, of))
            case "part", _:
                return is_percent(text, lost(flights, closed, of) / lost(self.flights, closed, of))
            case "price", _:
                return is_rough(
                    text, lost(flights, closed, of) / lost(flights, closed, "infections")
                )
            case "rate", _:
                side = [it for it in flights if (it.key in closed) == (of == "closed")]
                return is_rough(text, 1000 * total(side, "infections") / total(side, "passengers"))
            case "points", _:
                return is_fixed(text, 100 * self.cost(plan))
            case "weight", _:
                return is_percent(text, self.weights[of])
            case "objective", _:
                return is_percent(text, objectives(flights, closed)[of])
            case "weighted", _:
                return is_fixed(text, 100 * self.weights[of] * objectives(flights, closed)[of])
            case "gap", _:
                room = float(text.removesuffix("%")) - 100 * (1 - self.bound / self.cost("open"))
                return -1e-9 <= room <= (0.01 if float(text[:-1]) < 1 else 0.1)
            case "change", "points":
                change = self.cost(plan) / self.cost(base) - 1
                size, direction = text.split()
                return is_percent(size, abs(change)) and (direction == "lower") == (change < 0)
            case "change", _:
                change = lost(flights, closed, of) - lost(flights, self.plans[base], of)
                size, direction = text.rsplit(" ", 1)
                return is_amount(size, abs(change), of) and (direction != "more") == (change < 0)
            case "routes", _:
                routes = grouped(flights, lambda it: (it.origin, it.destination)).values()
                shares = [share(route, closed, "closures") for route in routes]
                kinds = {"all": [1] * len(shares), "closed": [it > 0 for it in shares]}
                kinds["throughout"] = [it == 1 for it in shares]
                kinds["partly"] = [0 < it < 1 for it in shares]
                return is_count(text, sum(kinds[of]))
            case "countries", _:
                return is_count(text, len({self.countries[origin] for _, origin, _ in closed}))
            case "groups" | "halved" | "emptied", _:
                groups = grouped(flights, self.key(node.inherited("data-kind"))).values()
                least = {"groups": -1, "halved": 0.5, "emptied": 1 - 1e-12}[claim]
                return is_count(text, sum(share(it, closed, of or "fees") > least for it in groups))
            case "plans", _:
                return is_count(text, len(self.several(plan)))
            case "surviving", _:
                firm = own.intersection(*self.several(plan))
                return is_percent(text, lost(flights, firm, of) / lost(flights, own, of))
            case "repeated", _:
                ours = own & {it.key for it in flights}
                shares = [len(ours & other) / len(ours) for other in self.several(plan)]
                return is_percent(text, sum(shares) / len(shares))
            case "errors", _:
                return is_count(text, len(self.factors))
            case "lowest" | "highest", "cut":
                return is_percent(
                    text, (min if claim == "lowest" else max)(self.cuts_under_errors())
                )
            case "target", _:
                return text == f"{self.reduction}%"
            case "unreached", _:
                return re.fullmatch("[1-9]0%", text) and f"cut_{text[:-1]}" not in self.plans
            case "window", _:
                first, last = min(it.date for it in flights), max(it.date for it in flights)
                month = "" if first.month == last.month else f" {first:%B}"
                return text == f"{first.day}{month} to {last.day} {last:%B %Y}"
            case "day", _:
                return text == f"{flights[0].date.day} {flights[0].date:%b}"
            case "connections", _:
                return is_count(text, total(flights, "closures"))
            case "differing", _:
                return is_count(text, len(self.plans["first"] ^ self.plans["second"]))
            case "dates", _:
                return self.ends_are_flown_or_periods(node, flights)
            case "quoted", _:
                return self.is_quoted(text)
        return False

    def is_quoted(self, text):
        words = [it for it in re.findall(r"\w[\w.,-]*\w|\w", text) if it not in self.names]
        numbers = [it for it in words if re.search(r"\d", it)]
        known = (it for pattern, it in self.quotes.items() if re.search(pattern, text))
        return numbers == [f"{number:,}" for number in next(known, [])]

    def line(self, node, flights):
        """The flights that a line of the order is about, whatever their dates."""
        origin, destinations = node.inherited("data-from"), node.inherited("data-to")
        flights = [it for it in flights if origin in (None, it.origin)]
        return [
            it for it in flights if not destinations or it.destination in destinations.split(",")
        ]

    def ranges(self, node):
        if node.text() == "throughout":
            return [(date.min, date.max)]
        return date_ranges(node.text(), self.flights[0].date.year)

    def ends_are_flown_or_periods(self, node, flights):
        """A range begins and ends with a flight or a week, so that no digit is free to vary."""
        days = {it.date for it in self.line(node, flights)}
        start, end = min(it.date for it in self.flights), max(it.date for it in self.flights)
        return node.text() == "throughout" or all(
            (first in days or (first - start).days % 7 == 0)
            and (last in days or last == end or (last - start).days % 7 == 6)
            for first, last in self.ranges(node)
        )

    def ordered(self, order):
        """The connections that someone who obeys the order closes."""
        closed = set()
        for node in order.walk():
            if node.attributes.get("data-figure") == "dates":
                ranges = self.ranges(node)
                flights = self.line(node, self.group(node))
                closed |= {it.key for it in flights if any(a <= it.date <= b for a, b in ranges)}
        return closed

    def chart(self, figure):
        """Reads the lines back through the axes' own numbers."""
        texts = [it for it in figure.walk() if it.tag == "text" and re.search(r"\d", it.text())]
        scales = []
        for anchor, axis, shift in [("middle", "x", 0), ("end", "y", 4.5)]:
            ticks = [it for it in texts if it.attributes.get("text-anchor") == anchor]
            ticks = [(float(it.attributes[axis]) - shift, float(it.text())) for it in ticks]
            (start, low), (end, high) = ticks[0], ticks[-1]
            scales.append(
                lambda at, a=start, b=end, c=low, d=high: c + (at - a) / (b - a) * (d - c)
            )
            if any(abs(scales[-1](at) - value) > 0.1 for at, value in ticks):
                yield "the chart's ticks are uneven"
        columns = [
            it.attributes.get("data-plan", "open") for it in figure.parent.walk() if it.tag == "tr"
        ]
        plans = [self.plans[column] for column in columns[1:]]
        for series, quantity in [("s0", "passengers"), ("s1", "spending")]:
            marks = figure.having(series)[0].having("mark")
            for mark, closed in zip(marks, plans, strict=True):
                point = re.match(r"M([\d.]+) ([\d.]+)", mark.attributes["d"]).groups()
                for scale, at, what in zip(scales, point, ["infections", quantity], strict=True):
                    if abs(scale(float(at)) - 100 * share(self.flights, closed, what)) > 0.1:
                        yield f"the chart misplaces {what}"
