import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, KalmanSmoother

from benchmarks.case import Case
from eegrepro.dsp import arma_smoother
from eegrepro.recording import Array

P, Q, STATE_NOISE = 18, 5, 1e-4


def regressors(x: Array) -> Array:
    """statsmodels cannot feed its own errors back, so it is given them, outside the timing."""
    rows, state, covariance = np.zeros((len(x) + 1, P + Q)), np.zeros(P + Q), np.eye(P + Q)
    for t, sample in enumerate(x):
        h = rows[t]
        error, spread = sample - h @ state, covariance @ h
        gain = spread / (h @ spread + 1)
        state = state + gain * error
        covariance = covariance - np.outer(gain, spread) + STATE_NOISE * np.eye(P + Q)
        rows[t + 1] = np.r_[sample, h[: P - 1], error, h[P:-1]]
    return rows[:-1]


def with_statsmodels(x: Array, design: Array) -> Array:
    identity = np.eye(P + Q)
    model = KalmanSmoother(1, P + Q, smoother_output=SMOOTHER_STATE)
    model.bind(x[:, None])
    model["design"], model["obs_cov"] = design.T[None], np.eye(1)
    model["transition"], model["selection"] = identity, identity
    model["state_cov"] = STATE_NOISE * identity
    model.initialize_known(np.zeros(P + Q), identity)
    return np.asarray(model.smooth().smoothed_state.T)


def case() -> Case:
    x = lfilter([1, 0.4], [1, -1.6, 0.8], np.random.default_rng(0).normal(size=4096))
    x /= x.std()
    design = regressors(x)
    return Case(
        work="4096 samples, order (18, 5)",
        peer_name="statsmodels, states only",
        ours=lambda: arma_smoother(x, P, Q, STATE_NOISE),
        peer=lambda: with_statsmodels(x, design),
        tolerance=1e-8,
    )
