"""Feature selection as a step of scikit-learn."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

try:
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "volery.sklearn needs scikit-learn 1.6 or later; install it with "
        "`pip install --upgrade scikit-learn`"
    ) from error
from joblib import effective_n_jobs
from sklearn import config_context, get_config
from sklearn.base import BaseEstimator, is_classifier, is_regressor
from sklearn.feature_selection import SelectorMixin
from sklearn.impute import SimpleImputer
from sklearn.model_selection import check_cv, cross_val_score
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.utils import check_consistent_length, check_random_state, column_or_1d, get_tags

from . import _columns, _native, _values
from ._columns import Truth
from ._instances import Instance
from ._run import minimize
from ._values import Bits, as_json, shown

__all__ = ["FeatureSelector"]

_Splits = list[tuple[NDArray[np.intp], NDArray[np.intp]]]
_Search = tuple[_native.Instance, int, Callable[[Bits], float | None]]

_SCALERS = {"min-max": MinMaxScaler, "standard": StandardScaler, "none": lambda: "passthrough"}
_TASKS = {None: None, "classification": True, "regression": False}
_NATIVE_SCORINGS = ("accuracy", "balanced_accuracy")
_EVALUATIONS_OF_AN_ESTIMATOR = 500


class FeatureSelector(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """Chooses the features with the lowest cross-validated error, and of those the fewest.

    `fit` searches on all the rows that it is given, so `cv_error_` flatters its choice. To learn
    how good that is, score a whole `Pipeline` on other rows.

    Args:
        estimator: Any model. By default Volery's own nearest neighbours, which are far faster.
        scoring: As in `cross_val_score`. The error is 1 less the score.
        cv: A number of folds, which are shuffled, stratified and keep groups whole; or a splitter.
        algorithm: A name from `volery.algorithms()`.
        parameters: That algorithm's own, such as `{"population": 20}`.
        evaluations, seconds: The budget. By default that of `volery select`, or 500 evaluations
            where scikit-learn does the scoring.
        max_features: The most features to choose.
        keep: Features that must stay: names, positions from 0, or a mask.
        error_weight: The error's weight in the fitness. The share of features has the rest.
        n_neighbors, scaling: How many rows vote, and `"min-max"`, `"standard"` or `"none"`.
        categorical: Columns whose numbers are only codes. A frame's text columns always are.
        task: `"classification"` or `"regression"`. By default the estimator or `y` decides.
        n_jobs: How many cores may share one evaluation.
        random_state: Decides the folds and the search.

    Attributes:
        support_: The mask of the chosen features.
        cv_error_, fitness_: Theirs, as the search saw them.
        evaluations_: How many subsets it scored.
        splits_: The training rows and the scored rows of each fold.
    """

    def __init__(
        self,
        estimator: Any = None,
        *,
        scoring: str | Callable[..., float] | None = None,
        cv: Any = 10,
        algorithm: str = "auto",
        parameters: Mapping[str, Any] | None = None,
        evaluations: int | None = None,
        seconds: float | None = None,
        max_features: int | None = None,
        keep: Iterable[int | str] | None = None,
        error_weight: float = 0.99,
        n_neighbors: int = 5,
        scaling: Literal["min-max", "standard", "none"] = "min-max",
        categorical: Iterable[int | str] | None = None,
        task: Literal["classification", "regression"] | None = None,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.estimator = estimator
        self.scoring = scoring
        self.cv = cv
        self.algorithm = algorithm
        self.parameters = parameters
        self.evaluations = evaluations
        self.seconds = seconds
        self.max_features = max_features
        self.keep = keep
        self.error_weight = error_weight
        self.n_neighbors = n_neighbors
        self.scaling = scaling
        self.categorical = categorical
        self.task = task
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Searches. Rows with the same value in `groups` stay in one fold."""
        is_frame = hasattr(X, "iloc") and X.ndim == 2
        if is_frame:
            validate_data(self, X, y, skip_check_array=True)
        else:
            sparse = "csr" if get_tags(self).input_tags.sparse else False
            options = {"dtype": None, "ensure_all_finite": False, "ensure_min_samples": 2}
            X, y = validate_data(self, X, y, accept_sparse=sparse, **options)
        y = column_or_1d(y, warn=True)
        check_consistent_length(X, y, groups)
        truth = _columns.truth(np.asarray(y), self._has_classes())
        seed = int(check_random_state(self.random_state).randint(2**31))
        settings, splits = self._settings(), self._splits(X, y, truth, groups, seed)

        folds = _as_folds(splits, len(truth)) if self._can_score(truth) else None
        if folds is None:
            problem, usual, error = self._by_estimator(X, y, truth, splits, settings)
        else:
            problem, usual, error = self._by_neighbours(X, truth, settings | {"given_folds": folds})
        is_open = self.evaluations is None and self.seconds is None
        result = minimize(
            Instance(problem),
            algorithm=self.algorithm,
            evaluations=usual if is_open else self.evaluations,
            seconds=self.seconds,
            seed=seed,
            progress=False,
            **(self.parameters or {}),
        )
        if result.stopped == "interrupt":
            # A grid search would otherwise go on to its next fit.
            raise KeyboardInterrupt
        if not result.bits.any():
            raise ValueError("the search tried only the empty set; give it a larger budget")
        self.support_, self.splits_, self.cv_error_ = result.bits, splits, error(result.bits)
        self.fitness_, self.evaluations_ = result.best, result.evaluations
        return self

    def _get_support_mask(self) -> Bits:
        check_is_fitted(self, "support_")
        return self.support_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        own = None if self.estimator is None else get_tags(self.estimator).input_tags
        tags.input_tags.allow_nan = own is None or own.allow_nan or _is_pipeline(self.estimator)
        tags.input_tags.sparse = own is not None and own.sparse
        tags.target_tags.required = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        tags.non_deterministic = self.seconds is not None
        return tags

    def _has_classes(self) -> bool | None:
        if self.task not in _TASKS:
            raise ValueError(f'`task` is "classification" or "regression", not {shown(self.task)}')
        if self.task is not None:
            return _TASKS[self.task]
        if self.estimator is not None and is_regressor(self.estimator):
            return False
        is_stated = self.estimator is not None and is_classifier(self.estimator)
        return is_stated or self.scoring in _NATIVE_SCORINGS or None

    def _can_score(self, truth: Truth) -> bool:
        is_native = self.scoring in _NATIVE_SCORINGS and truth.dtype == np.uint32
        return self.estimator is None and (self.scoring is None or is_native)

    def _positions(self, parameter: str) -> list[int]:
        names = getattr(self, "feature_names_in_", [])
        return _columns.positions(parameter, getattr(self, parameter), names, self.n_features_in_)

    def _settings(self) -> dict[str, Any]:
        if self.scaling not in _SCALERS:
            raise ValueError(f"`scaling` is one of {list(_SCALERS)}, not {shown(self.scaling)}")
        if not (isinstance(self.error_weight, numbers.Real) and 0 < self.error_weight <= 1):
            raise ValueError("`error_weight` must be a number above 0, and at most 1")
        most = self.max_features
        return {
            "neighbours": _values.whole("n_neighbors", self.n_neighbors, 1, _native.MAX_NEIGHBOURS),
            "error_weight": float(self.error_weight),
            "balanced": self.scoring == "balanced_accuracy",
            "scaling": self.scaling,
            "max_features": None if most is None else _values.whole("max_features", most, 1, 2**31),
            "keep": self._positions("keep"),
        }

    def _splits(self, X: Any, y: Any, truth: Truth, groups: Any, seed: int) -> _Splits:
        """They are made once, so that every subset meets the same."""
        if not isinstance(self.cv, numbers.Integral):
            splitter = check_cv(self.cv, y, classifier=truth.dtype == np.uint32)
            return [(np.asarray(a), np.asarray(b)) for a, b in splitter.split(X, y, groups)]
        count = _values.whole("cv", self.cv, 2, _native.MAX_FOLDS)
        if not self._can_score(truth):
            # Scores such as R² need two rows.
            count = min(count, max(len(truth) // 2, 2))
        codes = None if groups is None else _columns.codes(column_or_1d(groups))
        folds = _native.deal_folds(truth, codes, count, seed)
        if len(folds) < 2:
            raise ValueError("cross-validation needs two rows or groups, and there is 1 sample")
        rows = np.arange(len(truth))
        return [(np.delete(rows, fold), np.array(fold, dtype=np.intp)) for fold in folds]

    def _categorical(self, X: Any) -> list[int]:
        return sorted({*self._positions("categorical"), *_columns.of_text(X)})

    def _by_neighbours(self, X: Any, truth: Truth, settings: dict[str, Any]) -> _Search:
        categorical = self._categorical(X)
        mask = np.isin(np.arange(X.shape[1]), categorical).tolist()
        table, threads = _columns.as_numbers(X, categorical), effective_n_jobs(self.n_jobs)
        try:
            problem, usual = _native.selection(table, mask, truth, as_json(settings), threads)
        except ValueError as error:
            raise ValueError(str(error).replace("`neighbours`", "`n_neighbors`")) from None
        return problem, usual, lambda bits: _native.cv_error(problem, bits.tobytes())

    def _by_estimator(
        self, X: Any, y: Any, truth: Truth, splits: _Splits, settings: dict[str, Any]
    ) -> _Search:
        estimator = self._own_estimator(X, truth) if self.estimator is None else self.estimator
        cells, config = X.iloc if hasattr(X, "iloc") else X, get_config()
        options = {"cv": splits, "scoring": self.scoring, "n_jobs": self.n_jobs}
        errors: dict[bytes, float] = {}

        def error(bits: Bits) -> float:
            if (key := np.packbits(bits).tobytes()) not in errors:
                # The search has a thread of its own, and scikit-learn's settings are by thread.
                with config_context(**config):
                    chosen = cells[:, np.flatnonzero(bits)]
                    scores = cross_val_score(estimator, chosen, y, error_score="raise", **options)
                if not np.isfinite(scores).all():
                    raise ValueError("a fold's score is not a number; try fewer folds in `cv`")
                errors[key] = 1 - float(scores.mean())
            return errors[key]

        problem = _native.selection_by(X.shape[1], as_json(settings), error)
        return problem, _EVALUATIONS_OF_AN_ESTIMATOR, error

    def _own_estimator(self, X: Any, truth: Truth) -> Any:
        """scikit-learn's neighbours, for a scoring or a splitter that ours do not have."""
        if self._categorical(X):
            raise ValueError(
                "with this `scoring` or `cv`, categorical columns need an `estimator` that "
                "encodes them"
            )
        model = KNeighborsClassifier if truth.dtype == np.uint32 else KNeighborsRegressor
        imputer = SimpleImputer(strategy="median", keep_empty_features=True)
        return make_pipeline(imputer, _SCALERS[self.scaling](), model(self.n_neighbors))


def _is_pipeline(estimator: Any) -> bool:
    """A pipeline's tags do not say whether it fills gaps."""
    return hasattr(estimator, "steps")


def _as_folds(splits: _Splits, rows: int) -> list[int] | None:
    """Each row's fold, if each is scored once and predicted from all the other folds."""
    folds, everything = np.full(rows, -1), np.arange(rows)
    for number, (training, scored) in enumerate(splits):
        is_whole = np.array_equal(np.sort(np.concatenate([training, scored])), everything)
        if not (is_whole and len(scored)) or (folds[scored] >= 0).any():
            return None
        folds[scored] = number
    return None if (folds < 0).any() else [int(fold) for fold in folds]
