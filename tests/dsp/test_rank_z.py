import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from eegrepro.dsp import rank_z
from plain import ranks as plain


@pytest.mark.parametrize(("m", "n"), [(30, 30), (1, 1), (7, 45), (64, 64), (300, 200)])
@pytest.mark.parametrize("levels", [3, 10**9], ids=["ties", "no ties"])
def test_equals_scipys_u_and_the_printed_equations(m, n, levels):
    rng = np.random.default_rng(0)
    reference, section = rng.integers(levels, size=(6, m)), rng.integers(levels, size=(6, n))
    u = mannwhitneyu(section, reference, axis=-1, method="asymptotic").statistic
    z = rank_z(reference, section)
    np.testing.assert_allclose(z, (u - m * n / 2) / np.sqrt(m * n * (m + n + 1) / 12), atol=1e-12)
    np.testing.assert_allclose(z, [*map(plain.rank_z, reference, section)], atol=1e-12)


def test_thirty_against_thirty_cannot_pass_6_653():
    low, high = np.arange(30), np.arange(30, 60)
    assert rank_z(low, high) == -rank_z(high, low) == pytest.approx(6.653, abs=5e-4)
    assert rank_z(np.ones(30), np.ones(30)) == 0


@pytest.mark.parametrize("dtype", ["u1", "i2", ">i4", "i8", "f2", "f4", "f8"])
def test_takes_any_array(dtype):
    x = np.random.default_rng(0).integers(200, size=(3, 4, 60))
    given = np.asfortranarray(x.astype(dtype))
    given.flags.writeable = False
    z = rank_z(given[:, :1, ::2], given[..., ::-2])
    assert z.shape == (3, 4)
    assert z[2, 3] == pytest.approx(plain.rank_z(x[2, 0, ::2], x[2, 3, ::-2]))


def test_is_exact_on_a_large_offset_and_over_many_series():
    reference, section = np.random.default_rng(0).integers(50, size=(2, 6000, 30))
    z = rank_z(reference + 2**60, section + 2**60)
    np.testing.assert_allclose(z[::599], [*map(plain.rank_z, reference[::599], section[::599])])


@pytest.mark.parametrize(("section", "cause"), [([], "at least 1"), ([1, np.nan], "missing")])
def test_refuses_what_has_no_ranks(section, cause):
    with pytest.raises(ValueError, match=cause):
        rank_z([1, 2], section)
