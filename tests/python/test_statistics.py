"""Every statistic against SciPy, scikit-posthocs, statsmodels or plain enumeration."""

import itertools
import math

import numpy as np
import pytest
import scikit_posthocs
from reports import report_on_rows, rows_of
from scipy import stats
from statsmodels.stats.multitest import multipletests

# Instances, algorithms, runs, and how many distinct values there are (None: no ties).
SHAPES = [
    (2, 3, 3, None),
    (9, 4, 6, None),
    (45, 3, 25, None),
    (6, 5, 40, None),
    (12, 4, 1, 3),
    (14, 6, 2, 4),
    (10, 3, 8, 2),
    (13, 12, 4, 5),
    (8, 3, 32, 6),
    (130, 11, 1, 40),
]


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


def holm(p_values):
    return list(multipletests(p_values, method="holm", is_sorted=False)[1])


def random_values(seed, shape):
    *size, levels = shape
    rng = np.random.default_rng(seed)
    skill = np.linspace(0, 1, size[1])[None, :, None]
    if levels is None:
        return rng.normal(100 + skill, 1, size)
    return rng.binomial(levels - 1, 0.4 + 0.25 * skill, size).astype(float)


@pytest.fixture(scope="module", params=enumerate(SHAPES), ids=str)
def case(request, volery, tmp_path_factory):
    """Random results with larger as better, and their report. Every other one is minimised."""
    seed, shape = request.param
    values, sign = random_values(seed, shape), (-1) ** seed
    flags = ["--minimize"] if sign < 0 else []
    folder = tmp_path_factory.mktemp("statistics")
    return values, sign, report_on_rows(volery, folder, rows_of(sign * values), *flags)


def pairs(report, means):
    listed = report.statistics["wilcoxon"]
    assert len(listed) == math.comb(means.shape[1], 2)
    return [(pair, means[:, int(pair["a"][1:])] - means[:, int(pair["b"][1:])]) for pair in listed]


def test_summary(case):
    values, sign, report = case
    assert len(report.summary) == values.shape[0] * values.shape[1]
    for instance, algorithm in np.ndindex(values.shape[:2]):
        row, runs = report.summary[f"i{instance}", f"a{algorithm}"], values[instance, algorithm]
        figures = [sign * float(row[name]) for name in ["mean", "median", "best", "worst"]]
        assert figures == close([runs.mean(), np.median(runs), runs.max(), runs.min()])
        if len(runs) > 1:
            assert float(row["deviation"]) == close(runs.std(ddof=1))
        else:
            assert row["deviation"] == ""


def test_friedman_and_iman_davenport(case):
    values, _, report = case
    means, found = values.mean(axis=2), report.statistics["friedman"]
    n, k = means.shape
    ranks = stats.rankdata(-means, axis=1).mean(axis=0)
    assert list(found["mean_ranks"].values()) == close(list(ranks))
    assert list(found["final_ranks"].values()) == list(stats.rankdata(ranks, method="min"))
    chi2, p_value = stats.friedmanchisquare(*means.T)
    assert [found["statistic"], found["p_value"]] == close([chi2, p_value])
    if math.isclose(chi2, n * (k - 1)):
        expected = {"statistic": None, "p_value": close(math.factorial(k) ** (1 - n))}
    else:
        f = (n - 1) * chi2 / (n * (k - 1) - chi2)
        expected = close({"statistic": f, "p_value": stats.f.sf(f, k - 1, (k - 1) * (n - 1))})
    assert found["iman_davenport"] == expected


def test_nemenyi(case):
    values, _, report = case
    means = values.mean(axis=2)
    n, k = means.shape
    q = stats.studentized_range.ppf(0.95, k, np.inf) / math.sqrt(2)
    assert report.statistics["critical_difference"] == close(q * math.sqrt(k * (k + 1) / (6 * n)))
    expected = scikit_posthocs.posthoc_nemenyi_friedman(means).to_numpy()
    for pair in report.statistics["wilcoxon"]:
        p_value = expected[int(pair["a"][1:]), int(pair["b"][1:])]
        assert pair["p_nemenyi"] == pytest.approx(p_value, abs=1e-9)


def test_critical_difference_for_many_algorithms(volery, tmp_path):
    report = report_on_rows(volery, tmp_path, rows_of(random_values(1, (3, 120, 1, None))))
    q = stats.studentized_range.ppf(0.95, 120, np.inf) / math.sqrt(2)
    assert report.statistics["critical_difference"] == close(q * math.sqrt(120 * 121 / 18))


def enumerated_signed_rank(differences):
    ranks = stats.rankdata(abs(differences))
    signs = np.arange(2 ** len(ranks))[:, None] >> np.arange(len(ranks)) & 1
    sums, observed = signs @ ranks, ranks[differences > 0].sum()
    return min(1, 2 * min((sums <= observed).mean(), (sums >= observed).mean()))


def test_wilcoxon(case):
    values, _, report = case
    found = pairs(report, values.mean(axis=2))
    for pair, differences in found:
        kept = differences[differences != 0]
        signs = [(differences > 0).sum(), (differences == 0).sum(), (differences < 0).sum()]
        assert [pair["better"], pair["equal"], pair["worse"]] == signs
        approximate = stats.wilcoxon(kept, method="asymptotic", correction=False)
        assert min(pair["w_plus"], pair["w_minus"]) == approximate.statistic
        if len(kept) > 100:
            expected = "normal", approximate.pvalue
        elif len(set(abs(kept))) == len(kept):
            expected = "exact", stats.wilcoxon(kept, method="exact").pvalue
        else:
            expected = "exact", enumerated_signed_rank(kept)
        assert (pair["method"], pair["p_value"]) == (expected[0], close(expected[1]))
    listed = [pair for pair, _ in found]
    assert [pair["p_holm"] for pair in listed] == close(holm([p["p_value"] for p in listed]))


@pytest.mark.parametrize("shape", [(20, 4, 1, 4), (30, 5, 4, 3), (7, 3, 5, None)], ids=str)
def test_wilcoxon_in_the_papers_convention(volery, tmp_path, shape):
    values = random_values(7, shape)
    report = report_on_rows(volery, tmp_path, rows_of(values), "--wilcoxon", "pratt-normal")
    assert "Pratt" in report.statistics["wilcoxon_convention"]
    assert "Pratt" in report.page.read_text(encoding="utf-8")
    for pair, differences in pairs(report, values.mean(axis=2)):
        expected = stats.wilcoxon(
            differences, zero_method="pratt", correction=False, method="asymptotic"
        )
        assert min(pair["w_plus"], pair["w_minus"]) == expected.statistic
        assert pair["p_value"] == close(expected.pvalue)


def enumerated_rank_sum(first, second):
    ranks = stats.rankdata(np.concatenate([first, second]))
    deals = np.array(list(itertools.combinations(range(len(ranks)), len(first))))
    sums, observed = ranks[deals].sum(axis=1), ranks[: len(first)].sum()
    return min(1, 2 * min((sums <= observed).mean(), (sums >= observed).mean()))


def expected_rank_sum(first, second):
    distinct = len({*first, *second})
    if distinct == 1:
        return "identical", 1
    if len(first) * len(second) > 900:
        return "normal", stats.mannwhitneyu(first, second, method="asymptotic").pvalue
    if distinct == len(first) + len(second):
        return "exact", stats.mannwhitneyu(first, second, method="exact").pvalue
    return "exact", enumerated_rank_sum(first, second)


def check_against_control(report, values, control):
    tests = {(t["instance"], t["algorithm"]): t for t in report.statistics["mann_whitney"]}
    others = [algorithm for algorithm in range(len(values[0])) if algorithm != control]
    assert len(tests) == len(values) * len(others)
    tallies = {f"a{algorithm}": [0, 0, 0] for algorithm in others}
    for instance, samples in enumerate(values):
        expected = [expected_rank_sum(samples[other], samples[control]) for other in others]
        # A Holm adjustment by definition; statsmodels collects garbage on each call.
        p_values = [p_value for _, p_value in expected]
        steps = [p * (len(p_values) - step) for step, p in enumerate(sorted(p_values))]
        for other, (method, p_value) in zip(others, expected, strict=True):
            p_holm = min(1, max(steps[: sorted(p_values).index(p_value) + 1]))
            a12 = (np.sign(np.subtract.outer(samples[other], samples[control])).mean() + 1) / 2
            u = stats.mannwhitneyu(samples[other], samples[control], method="asymptotic").statistic
            test = tests[f"i{instance}", f"a{other}"]
            assert test["method"] == method
            figures = [test[name] for name in ["u", "a12", "p_value", "p_holm"]]
            assert figures == close([u, a12, p_value, p_holm])
            tallies[f"a{other}"][1 if p_holm >= 0.05 else 0 if a12 > 0.5 else 2] += 1
    assert report.statistics["win_tie_loss"] == tallies


def test_mann_whitney_and_a12(case):
    values, _, report = case
    if values.shape[2] == 1:
        assert report.statistics["mann_whitney"] == []
    else:
        check_against_control(report, values, control=0)


def test_unequal_samples_with_ties_against_a_chosen_control(volery, tmp_path):
    rng = np.random.default_rng(3)
    values = [[rng.integers(0, 4, runs) for runs in (3, 9, 5, 2)] for _ in range(25)]
    report = report_on_rows(volery, tmp_path, rows_of(values), "--control", "A2")
    check_against_control(report, values, control=2)
    assert "unequal numbers of runs" in report.cautions
