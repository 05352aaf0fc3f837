import numpy as np
import pytest

from eegrepro.dsp.filtering import BandPass


def test_pieces_leave_no_trace_of_their_joins():
    x = np.random.default_rng(0).normal(4000, 50, (3, 5000))
    whole, in_pieces = (BandPass(0.1, 70, 4, 500, x[:, :500].mean(axis=1)) for _ in range(2))
    pieces = [in_pieces(piece) for piece in np.split(x, [1, 700, 701, 3333], axis=1)]
    np.testing.assert_array_equal(np.hstack(pieces), whole(x))


@pytest.mark.parametrize(
    ("rate", "hertz", "gain"),
    [(500, 0.1, 0.707), (500, 10, 1), (500, 70, 0.707), (500, 200, 0), (64, 30, 1), (140, 60, 1)],
)
def test_gain_of_a_tone_on_an_offset(rate, hertz, gain):
    tone = 4000 + np.sin(2 * np.pi * hertz * np.arange(200 * rate) / rate)
    filtered = BandPass(0.1, 70, 4, rate, np.array([4000]))(tone[None])[0]
    assert filtered[100 * rate :].std() * 2**0.5 == pytest.approx(gain, abs=0.01)
    assert abs(filtered).max() < 1.5
