"""scikit-learn's conventions, for estimators whose input its own checks cannot make up."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import Pipeline
from sklearn.utils import estimator_checks

# Those of scikit-learn's checks that need no data.
CHECKS = [
    estimator_checks.check_estimator_cloneable,
    estimator_checks.check_estimator_repr,
    estimator_checks.check_no_attributes_set_in_init,
    estimator_checks.check_parameters_default_constructible,
    estimator_checks.check_get_params_invariance,
    estimator_checks.check_set_params,
    estimator_checks.check_do_not_raise_errors_in_init_or_set_params,
    estimator_checks.check_mixin_order,
    estimator_checks.check_valid_tag_types,
]


def check_conventions(estimator, x, y):
    """Runs those checks, and on `x` and `y` what its checks of fitting ask."""
    if not isinstance(estimator, Pipeline):
        for check in CHECKS:
            check(type(estimator).__name__, clone(estimator))
    answer = "predict" if hasattr(estimator, "predict") else "transform"
    with pytest.raises(NotFittedError):
        getattr(clone(estimator), answer)(x)

    fitted, unchanged = clone(estimator), x.copy()
    assert fitted.fit(x, y) is fitted
    assert repr(fitted) == repr(estimator)
    expected = getattr(fitted, answer)(x)
    np.testing.assert_array_equal(x, unchanged)
    np.testing.assert_array_equal(getattr(fitted, answer)(x[::-1]), expected[::-1])
    np.testing.assert_array_equal(getattr(fitted, answer)(x[:1].tolist()), expected[:1])
    np.testing.assert_array_equal(getattr(pickle.loads(pickle.dumps(fitted)), answer)(x), expected)
    np.testing.assert_array_equal(getattr(fitted.fit(x, y), answer)(x), expected)
