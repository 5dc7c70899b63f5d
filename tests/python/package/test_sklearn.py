"""`FeatureSelector` inside scikit-learn, and its errors against scikit-learn's own."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.datasets import load_breast_cancer, load_diabetes, load_wine
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    KFold,
    ShuffleSplit,
    StratifiedKFold,
    cross_val_score,
)
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, OneHotEncoder, StandardScaler
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.estimator_checks import check_estimator
from volery.sklearn import FeatureSelector


def planted(rows=300, features=40, seed=0):
    X = np.random.default_rng(seed).random((rows, features))
    return X, (X[:, 3] > 0.5) ^ (X[:, features - 2] > 0.5)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "selector",
    [
        FeatureSelector(),
        FeatureSelector(DecisionTreeClassifier(random_state=0), cv=2, evaluations=3),
        FeatureSelector(LinearRegression(), cv=2, evaluations=3),
    ],
    ids=["native", "classifier", "regressor"],
)
def test_it_passes_the_estimator_checks(selector):
    results = check_estimator(selector, on_fail=None)
    failed = {it["check_name"]: it["exception"] for it in results if it["status"] == "failed"}
    assert failed == {}
    assert sum(it["status"] == "passed" for it in results) > 40


@pytest.mark.parametrize("scoring", ["accuracy", "balanced_accuracy"])
@pytest.mark.parametrize(
    ("scaling", "scaler"), [("min-max", MinMaxScaler()), ("standard", StandardScaler())]
)
@pytest.mark.parametrize("neighbours", [4, 5])
def test_its_error_is_scikit_learns_on_the_same_folds(scoring, scaling, scaler, neighbours):
    # With three classes or four neighbours, votes tie.
    X, y = load_wine(return_X_y=True)
    X, y = X + np.random.default_rng(0).normal(0, 1e-3, X.shape), np.array(["b", "C", "a"])[y]
    for seed in range(4):
        cv = StratifiedKFold(7, shuffle=True, random_state=seed) if seed % 2 else 10
        options = {"scoring": scoring, "scaling": scaling, "n_neighbors": neighbours, "cv": cv}
        found = FeatureSelector(algorithm="bpso", evaluations=2, random_state=seed, **options)
        chosen = scaler.fit_transform(found.fit_transform(X, y))
        model = KNeighborsClassifier(neighbours)
        scores = cross_val_score(model, chosen, y, cv=found.splits_, scoring=scoring)
        assert found.cv_error_ == pytest.approx(1 - scores.mean(), abs=1e-12)
        share = found.support_.mean()
        assert found.fitness_ == pytest.approx(0.99 * found.cv_error_ + 0.01 * share, abs=1e-12)


def test_a_numeric_target_is_regression():
    X, y = load_diabetes(return_X_y=True)
    X = X + np.random.default_rng(0).normal(0, 1e-5, X.shape)
    found = FeatureSelector(scaling="none", evaluations=200, random_state=0).fit(X, y)
    scoring, model = "neg_mean_squared_error", KNeighborsRegressor()
    scores = cross_val_score(model, found.transform(X), y, cv=found.splits_, scoring=scoring)
    assert found.cv_error_ == pytest.approx(-scores.mean() / y.var(), abs=1e-12)


def test_a_frame_may_have_words_and_gaps():
    X, y = planted(200, 6)
    colours = np.random.default_rng(1).choice(["red", "green", "blue", None], 200)
    frame = pd.DataFrame(X, columns=list("abcdef")).assign(colour=colours)
    frame["a"] = frame["a"].astype("Float64").mask(frame.index % 7 == 0)
    found = FeatureSelector(keep=["a", "b", "colour"], max_features=3, random_state=0)
    reduced = found.set_output(transform="pandas").fit_transform(frame, y)
    pd.testing.assert_frame_equal(reduced, frame[["a", "b", "colour"]])

    filled = frame[["a", "b"]].fillna(frame["a"].median()).to_numpy(float)
    hot = OneHotEncoder(sparse_output=False).fit_transform(frame[["colour"]].fillna("none"))
    points = np.hstack([MinMaxScaler().fit_transform(filled), hot / np.sqrt(2)])
    scores = cross_val_score(KNeighborsClassifier(), points, y, cv=found.splits_)
    assert found.cv_error_ == pytest.approx(1 - scores.mean(), abs=1e-12)


def test_in_a_pipeline_it_finds_a_planted_pair_and_noise_stays_at_chance():
    X, y = planted()
    model = make_pipeline(FeatureSelector(evaluations=3000, random_state=0), KNeighborsClassifier())
    assert model.fit(X, y).score(*planted(seed=1)) > 0.85
    assert model[0].get_support()[[3, 38]].all()
    assert (pickle.loads(pickle.dumps(model)).predict(X) == model.predict(X)).all()

    noise = np.random.default_rng(2).permutation(y)
    assert cross_val_score(model, X, noise, cv=5).mean() == pytest.approx(0.5, abs=0.1)


def test_it_can_be_tuned_by_a_grid_search():
    X, y = planted(120, 6)
    model = make_pipeline(FeatureSelector(random_state=0), KNeighborsClassifier())
    grid = GridSearchCV(model, {"featureselector__max_features": [1, 2]}, cv=3).fit(X, y)
    assert grid.best_estimator_[0].get_support(indices=True).tolist() == [3, 4]


@pytest.mark.parametrize(
    ("estimator", "scoring", "cv"),
    [
        (LogisticRegression(), "roc_auc", 3),
        (DecisionTreeClassifier(random_state=0), None, KFold(3)),
        (None, "f1", 3),
        (None, None, ShuffleSplit(2, test_size=0.3, random_state=0)),
    ],
)
def test_any_estimator_scoring_and_splitter_will_do(estimator, scoring, cv):
    X, y = load_breast_cancer(return_X_y=True, as_frame=True)
    X = X / X.max()
    options = {"scoring": scoring, "cv": cv, "max_features": 4, "keep": "mean area"}
    found = FeatureSelector(estimator, evaluations=10, random_state=0, **options).fit(X, y)
    assert "mean area" in found.get_feature_names_out() and found.support_.sum() <= 4
    model = (
        make_pipeline(MinMaxScaler(), KNeighborsClassifier()) if estimator is None else estimator
    )
    scores = cross_val_score(model, found.transform(X), y, cv=found.splits_, scoring=scoring)
    assert found.cv_error_ == pytest.approx(1 - scores.mean())


@pytest.mark.parametrize("cv", [5, GroupKFold(4)])
def test_groups_stay_whole(cv):
    (X, y), groups = planted(90, 6), np.array([f"patient {row % 15}" for row in range(90)])
    found = FeatureSelector(cv=cv, random_state=0).fit(X, y, groups=groups)
    assert len(found.splits_) >= 4
    assert all(not set(groups[a]) & set(groups[b]) for a, b in found.splits_)


def test_a_seed_repeats_whatever_the_cores():
    X, y = planted(2500, 12)
    fits = [
        FeatureSelector(algorithm="ebpso", evaluations=15, n_jobs=jobs, random_state=seed).fit(X, y)
        for jobs, seed in [(None, 0), (2, 0), (None, 1)]
    ]
    assert fits[0].fitness_ == fits[1].fitness_ != fits[2].fitness_


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"keep": ["x"]}, "`keep` has 'x'"),
        ({"keep": [0, 1], "max_features": 1}, "a subset needs 2"),
        ({"n_neighbors": 40}, "lower `n_neighbors`"),
        ({"scaling": "robust"}, "`scaling`"),
        ({"error_weight": 2}, "`error_weight`"),
        ({"algorithm": "ebspo"}, "did you mean `ebpso`"),
        ({"estimator": LogisticRegression(C=-1)}, "'C' parameter"),
        ({"scoring": lambda *_: np.nan}, "not a number"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        FeatureSelector(**options).fit(*planted(30, 6))


@pytest.mark.parametrize("classes", [[0, 1, np.nan], ["a", "b", None]])
def test_a_missing_class_is_refused(classes):
    frame = pd.DataFrame(planted(30, 6)[0])
    with pytest.raises(ValueError, match="missing value|NaN"):
        FeatureSelector(task="classification").fit(frame, pd.Series(classes * 10))


def test_sparse_input_is_for_estimators_that_take_it():
    X, y = planted(60, 6)
    found = FeatureSelector(LogisticRegression(), cv=2, evaluations=3).fit(sparse.csr_array(X), y)
    assert sparse.issparse(found.transform(sparse.csr_array(X)))
    with pytest.raises(TypeError, match="[Ss]parse"):
        FeatureSelector().fit(sparse.csr_array(X), y)


def test_the_package_needs_scikit_learn_only_here():
    code = "import sys; sys.modules['sklearn'] = None; import volery; import volery.sklearn"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert "volery.sklearn needs scikit-learn" in done.stderr
