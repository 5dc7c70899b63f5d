"""The cabin's outbreak model against SciPy's integrator, and the report of a scenario."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

HEADER = (
    "date,origin,destination,airline,passengers,duration_hours,active_cases,population,immune_share"
)


def infected_at_landing(passengers, hours, infected, immune, beta, gamma):
    def slope(_, state):
        infections = beta * state[0] * state[1] / passengers
        return [-infections, infections - gamma * state[1]]

    start = [passengers * (1 - infected - immune), passengers * infected]
    return solve_ivp(slope, (0, hours), start, method="DOP853", rtol=1e-12, atol=1e-14).y[1, -1]


@pytest.mark.parametrize(("beta", "gamma"), [(0.2, 0.004), (1.5, 0.3), (0.05, 0.9)])
def test_the_risk_agrees_with_an_independent_solver(volery, tmp_path, beta, gamma):
    rng = np.random.default_rng(1)
    flights = [
        (int(rng.integers(20, 400)), rng.uniform(0.5, 16), int(rng.integers(1, 50_000)), immune)
        for immune in rng.uniform(0, 0.7, 6)
    ]
    rows = [
        f"2020-09-17,O{at},MAD,IB,{seats},{hours},{cases},1000000,{immune}"
        for at, (seats, hours, cases, immune) in enumerate(flights)
    ]
    (tmp_path / "flights.csv").write_text("\n".join([HEADER, *rows]))
    (tmp_path / "campaign.toml").write_text(
        "[[scenarios]]\nname = 's'\nflights = 'flights.csv'\nranking = ['passengers']\n"
        "risk_reduction_percent = 10\n"
        f"outbreak = {{ beta_per_hour = {beta}, gamma_per_hour = {gamma} }}\n"
    )
    risks = [infected_at_landing(n, t, c / 1e6, r, beta, gamma) for n, t, c, r in flights]
    for kept, risk in enumerate(risks):
        plan = [f"2020-09-17,O{at},MAD,{int(at == kept)}" for at in range(len(flights))]
        (tmp_path / "plan.csv").write_text("\n".join(["date,origin,destination,open", *plan]))
        arguments = ["air", "evaluate", "campaign.toml", "--scenario", "s", "plan.csv", "--json"]
        scored = json.loads(volery(*arguments, cwd=tmp_path).stdout)
        assert scored["risk"] == pytest.approx(risk / sum(risks), rel=1e-6)


def test_the_report_shows_each_plan_at_desk_and_phone_width(volery, browse, tmp_path):
    preset = volery("init", "air-synthetic").stdout
    quick = "\n[[overrides]]\nruns = 1\nbudget = { iterations = 20 }\n"
    (tmp_path / "campaign.toml").write_text(preset + quick, encoding="utf-8")
    volery("run", "campaign.toml", "--out", "out", cwd=tmp_path)
    for width in (1280, 375):
        page = browse(tmp_path / "out/report.html", width=width)
        assert page.get_log("browser") == []
        assert page.execute_script("return document.documentElement.scrollWidth") <= width
        assert "synthetic" in page.find_element("id", "conclusion").text
        maps = page.find_elements("css selector", "#plans svg.map")
        assert sum(each.is_displayed() for each in maps) == 2
    assert len(list((tmp_path / "out/plans").iterdir())) == 8
