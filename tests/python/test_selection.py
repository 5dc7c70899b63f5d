"""`volery select` and a campaign's tables, against scikit-learn, SciPy and a plain reference."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import MinMaxScaler

NAMES = (
    "BreastCancer BreastEW CongressEW Exactly HeartEW Ionosphere KrVsKpEW Lymphography M-of-n "
    "PenglungEW Sonar SpectEW Tic-tac-toe WaveformEW Wine Zoo"
)


def plain_error(X, y, training, scored):
    """The error with tied rows sharing the last places, and whether any tie was met."""
    wrong, has_ties, classes = 0, False, np.unique(y)
    known, is_of_class = X[training], y[training] == classes[:, None]
    for row in scored:
        distances = ((known - X[row]) ** 2).sum(axis=1)
        last = np.partition(distances, 4)[4]
        nearer = distances < last * (1 - 1e-9)
        tied = ~nearer & (distances <= last * (1 + 1e-9))
        places = 5 - nearer.sum()
        votes = is_of_class @ (nearer * tied.sum() + tied * places)
        wrong += classes[votes.argmax()] != y[row]
        has_ties |= tied.sum() > places
    return wrong / len(scored), has_ties


def compare(found, X, y):
    """Checks every error of an answer, and says how many scikit-learn could confirm."""
    folds = [np.array(lines) - 1 for lines in found["fold_lines"]]
    searched, test = np.concatenate(folds), np.array(found["test_lines"]) - 1
    scaled = MinMaxScaler().fit(X[searched]).transform(X)
    scaled[:, np.ptp(X[searched], axis=0) == 0] = 0
    chosen, confirmed = scaled[:, [int(name) - 1 for name in found["features"]]], 0
    for key, table, splits in [
        ("cv_error", chosen, [(np.setdiff1d(searched, fold), fold) for fold in folds]),
        ("test_error", chosen, [(searched, test)]),
        ("test_error_all_features", scaled, [(searched, test)]),
    ]:
        errors, ties = zip(*(plain_error(table, y, *split) for split in splits), strict=True)
        assert found[key] == pytest.approx(np.mean(errors), abs=1e-12), key
        if not any(ties):
            scores = cross_val_score(KNeighborsClassifier(), table, y, cv=splits)
            assert found[key] == pytest.approx(1 - scores.mean(), abs=1e-12), key
            confirmed += 1
    return confirmed


@pytest.mark.parametrize("name", NAMES.split())
def test_errors_equal_scikit_learns_and_with_ties_the_references(volery, data_folder, name):
    path = data_folder / "uci" / f"{name}.csv"
    table, confirmed = np.loadtxt(path, delimiter=","), 0
    for seed in range(1, 3 if len(table) > 1000 else 6):
        flags = ["--algorithm", "random-search", "--evaluations", 2, "--seed", seed, "--json"]
        found = json.loads(volery("select", path, *flags).stdout)
        confirmed += compare(found, table[:, :-1], table[:, -1])
    assert confirmed >= (5 if name in ("BreastEW", "Ionosphere", "Sonar", "WaveformEW") else 0)


def test_the_interval_is_scipys(volery, tmp_path):
    rng = np.random.default_rng(1)
    table = np.column_stack([rng.random((150, 6)), rng.integers(2, size=150)])
    np.savetxt(tmp_path / "t.csv", table, delimiter=",")
    found = json.loads(volery("select", tmp_path / "t.csv", "--json").stdout)
    assert compare(found, table[:, :-1], table[:, -1]) == 3
    rows = len(found["test_lines"])
    wilson = stats.binomtest(round(found["test_error"] * rows), rows).proportion_ci(method="wilson")
    assert found["test_error_interval"] == pytest.approx(list(wilson))


@pytest.fixture(scope="module")
def results(volery, tmp_path_factory):
    """A campaign on a planted pair, on noise, and on tables where every feature counts a little."""
    folder, rng, problems = tmp_path_factory.mktemp("selection"), np.random.default_rng(1), ""
    X = rng.random((240, 12))
    targets = {"pair": (X[:, 0] > 0.5) ^ (X[:, 1] > 0.5), "noise": rng.random(240) < 0.5}
    targets |= {f"sum{count}": X[:, :count].mean(axis=1) > 0.5 for count in (3, 6, 12)}
    for name, target in targets.items():
        frame = pd.DataFrame(X, columns=["<b>first</b>", "=second", *"cdefghijkl"])
        frame.assign(kind=target).to_csv(folder / f"{name}.csv", index=False)
        problems += f'[[problems]]\ndataset = "{name}.csv"\n'
    algorithms = 'algorithms = [{ name = "auto" }, { name = "ebpso" }, { name = "bkoa" }]\n'
    text = f"runs = 12\nbudget = {{ evaluations = 300 }}\n{algorithms}{problems}"
    (folder / "campaign.toml").write_text(text)
    volery("run", folder / "campaign.toml", "--out", folder / "results")
    return folder / "results"


def test_the_tests_on_test_accuracy_are_scipys(results):
    runs = pd.read_csv(results / "tables/selections.csv")
    means = runs.pivot_table("test_error", "instance", "algorithm")
    means["All features"] = runs.groupby("instance").test_error_all_features.mean()
    means = means.round(12)
    found = json.loads((results / "tables/test-accuracy-statistics.json").read_text())
    assert found["control"] == "All features"
    assert found["friedman"]["mean_ranks"] == pytest.approx(means.rank(axis=1).mean().to_dict())
    assert found["friedman"]["p_value"] == pytest.approx(
        stats.friedmanchisquare(*means.T.values)[1]
    )
    assert len(found["wilcoxon"]) == 6
    for pair in found["wilcoxon"]:
        gaps = (means[pair["a"]] - means[pair["b"]]).round(12)
        assert pair["p_value"] == pytest.approx(stats.wilcoxon(gaps[gaps != 0]).pvalue)
    row = next(it for it in (results / "tables/test-accuracy.md").open() if "| pair" in it)
    assert all(f"{100 * (1 - error):.2f}" in row for error in means.loc["pair"])


def test_the_gain_has_nadeau_and_bengios_interval(results):
    runs = pd.read_csv(results / "tables/selections.csv").query("instance == 'pair'")
    best = runs[runs.algorithm == runs.groupby("algorithm", sort=False).fitness.mean().idxmin()]
    gains = 100 * (best.test_error_all_features - best.test_error)
    reach = stats.t.ppf(0.975, 11) * gains.std() * np.sqrt(1 / 12 + 48 / 192)
    expected = f"{gains.mean():.1f} ({gains.mean() - reach:.1f} to {gains.mean() + reach:.1f})"
    assert expected in (results / "tables/features-selection.md").read_text()


def test_the_page_says_where_selection_did_not_help(results, browse):
    page = browse(results / "report.html")
    cautions = page.find_element("css selector", ".cautions").text.splitlines()
    assert any(it.startswith("Selection helped") and "pair" in it for it in cautions)
    assert any(it.startswith("Selection did not help") and "noise" in it for it in cautions)
    assert any("noise" in it and "do not clearly beat a guess" in it for it in cautions)
    chosen = page.find_element("id", "features-chosen")
    assert "<b>first</b>" in chosen.get_attribute("textContent")
    assert chosen.find_elements("tag name", "b") == []
    assert page.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def test_frequencies_count_the_runs_bits(results):
    runs = pd.read_csv(results / "tables/selections.csv", dtype={"bits": str})
    counts = pd.read_csv(results / "tables/feature-frequencies.csv")
    assert counts.feature[1] == "'=second" and set(counts.runs) == {12}
    for key, own in runs.groupby(["instance", "algorithm"]):
        expected = np.array([list(bits) for bits in own.bits], dtype=int).sum(axis=0)
        rows = counts[(counts.instance == key[0]) & (counts.algorithm == key[1])]
        assert rows.chosen.tolist() == expected.tolist()
