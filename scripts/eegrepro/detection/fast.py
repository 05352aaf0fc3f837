"""Lean twins of scikit-learn's LogisticRegression and numpy's nanquantile, tested equal to them.

A study of CHB-MIT's seizures makes some 5,000 small fits. Either library's function would add
about a fifth to the whole study's time.
"""

import numpy as np
from scipy.special import expit

from eegrepro.recording import Array

_CONVERGED = 1e-6  # The share of the loss that one more step could still save.


def logistic_regression(x: Array, y: Array, weights: Array, penalty: float) -> tuple[Array, float]:
    """The coefficients and the intercept, by Newton's method. scikit-learn's C is 1 / `penalty`."""
    x = np.column_stack([x, np.ones(len(x))])
    ridge = np.append(np.full(x.shape[1] - 1, penalty), 0)  # The intercept has no penalty.
    sign = np.where(y, 1, -1)

    def loss(beta: Array) -> float:
        return float(weights @ np.logaddexp(0, -sign * (x @ beta)) + ridge @ beta**2 / 2)

    beta = np.zeros(x.shape[1])
    current_loss = loss(beta)
    while True:
        p = expit(x @ beta)
        gradient = (weights * (p - y)) @ x + ridge * beta
        weighted = x * np.sqrt(weights * p * (1 - p))[:, None]
        hessian = weighted.T @ weighted + np.diag(ridge)
        step = np.linalg.solve(hessian, gradient)
        if not step @ gradient > _CONVERGED * current_loss:
            beta = beta - step
            return beta[:-1], float(beta[-1])
        while (new_loss := loss(beta - step)) > current_loss:
            step /= 2
        beta, current_loss = beta - step, new_loss


def quantiles(x: Array, shares: list[float]) -> Array:
    """(shares, columns): each column's quantiles, without its missing values."""
    ordered, columns = np.sort(x.T), np.arange(x.shape[1])  # NaN is sorted to the end.
    places = np.outer(shares, np.count_nonzero(~np.isnan(x), axis=0) - 1)
    below = ordered[columns, np.floor(places).astype(int)]
    above = ordered[columns, np.ceil(places).astype(int)]
    return np.asarray(below + (above - below) * (places % 1))
