"""Polynomials of matrices."""

import tracemalloc

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, gmres

import lemniscatic as lm

pytestmark = pytest.mark.filterwarnings("error::lemniscatic.AccuracyWarning")

RNG = np.random.default_rng(0)
SPECTRUM = np.append(np.linspace(-1, -0.2, 20), np.linspace(0.3, 2, 20))
Q = np.linalg.qr(RNG.normal(size=(40, 40))).Q
SYMMETRIC = Q * SPECTRUM @ Q.T
BLOCK = RNG.normal(size=(40, 3))


@pytest.fixture(scope="module")
def intervals():
    return lm.solve([lm.Segment(-1, -0.2), lm.Segment(0.3, 2)])


@pytest.fixture(scope="module")
def sign(intervals):
    return intervals.faber_walsh_series(lambda z: np.sign(z.real))


def real_only(matrix, calls):
    def product(v):
        assert v.dtype == float
        calls.append(v.shape)
        return matrix @ v

    return LinearOperator(matrix.shape, product, matmat=product, dtype=float)


@pytest.mark.parametrize(
    "kind", [np.array, np.ndarray.tolist, sparse.coo_matrix, sparse.lil_array, aslinearoperator]
)
@pytest.mark.parametrize("b", [BLOCK[:, 0], BLOCK[:, :1], BLOCK, 1j * BLOCK])
def test_the_sign_of_a_matrix(sign, kind, b):
    before, ours = b.copy(), sign.apply(kind(SYMMETRIC), b)
    assert (ours.shape, ours.dtype) == (b.shape, b.dtype)
    assert np.linalg.norm(ours - Q * np.sign(SPECTRUM) @ Q.T @ b) < 1e-10 * np.linalg.norm(b)
    assert np.array_equal(b, before)


def test_degree_k_takes_k_products_and_few_vectors(sign):
    calls, diagonal = [], np.resize(SPECTRUM, 50_000)
    matrix = real_only(sparse.diags_array(diagonal), calls)
    tracemalloc.start()
    sign.apply(matrix, diagonal)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(calls) == sign.degree
    assert peak < 12 * diagonal.nbytes


@pytest.mark.parametrize(
    "curves",
    [
        [lm.Circle(1 + 2j, 1), lm.Circle(1 - 2j, 1), lm.Segment(3, 4)],
        [lm.Segment(1 + 0.1j, 2 + 0.1j), lm.Segment(1 - 0.1j, 2 - 0.1j)],
        [lm.Polygon([1, 2 + 1j, 2 - 1j])],
        [lm.Segment(1 - 1j, 1 + 1j)],
        [lm.Segment(1 - 2e-14j, 2 - 2e-14j)],
    ],
)
def test_a_real_problem_on_a_symmetric_set_stays_real(curves):
    z = np.concatenate([curve(np.linspace(0, 6, 15)) for curve in curves])
    matrix = linalg.block_diag(*([[x.real, -x.imag], [x.imag, x.real]] for x in z))
    b, series = np.tile([1.0, 0], len(z)), lm.solve(curves).faber_walsh_series(np.reciprocal)
    assert np.abs(series.apply(matrix, b).view(complex) - 1 / z).max() < 1e-10
    for degree in (0, 1, 6, 7):
        calls, short = [], series.truncated(degree)
        ours = short.apply(real_only(matrix, calls), b)
        assert len(calls) == degree
        assert np.abs(ours.view(complex) - short(z)).max() < 1e-12


def test_a_set_that_is_not_symmetric_and_a_complex_function(intervals):
    jordan = (2 + 1j) * np.eye(30) + 0.9 * np.eye(30, k=1)  # its numerical range lies in the disc
    series = lm.solve(lm.Circle(2 + 1j, 1)).faber_walsh_series(np.exp)
    assert np.abs(series.apply(jordan, np.eye(30)) - linalg.expm(jordan)).max() < 1e-8
    waves = intervals.faber_walsh_series(lambda z: np.exp(5j * z)).as_operator(SYMMETRIC)
    assert np.abs(waves @ BLOCK - linalg.expm(5j * SYMMETRIC) @ BLOCK).max() < 1e-9
    adjoint = series.as_operator(jordan).H @ np.eye(30)
    assert np.abs(adjoint - linalg.expm(jordan).conj().T).max() < 1e-8


def test_a_preconditioner_for_gmres(intervals):
    steps, b = [], BLOCK[:, 0]
    M = intervals.faber_walsh_series(np.reciprocal, 40).as_operator(SYMMETRIC)
    x, failed = gmres(SYMMETRIC, b, M=M, rtol=1e-10, callback=steps.append, callback_type="pr_norm")
    assert (failed, x.dtype) == (0, float)
    assert len(steps) <= 6
    assert np.linalg.norm(SYMMETRIC @ x - b) < 1e-9


@pytest.mark.parametrize(
    "matrix", [np.diag(np.append(SPECTRUM[1:], 0.05)), np.eye(40) + 3 * np.eye(40, k=1)]
)
def test_a_spectrum_outside_the_set_or_a_matrix_far_from_normal_warns(sign, matrix):
    with pytest.warns(lm.AccuracyWarning, match="A magnifies"):
        sign.apply(matrix, np.ones(40))


def test_a_call_is_entrywise(sign):
    assert np.allclose(sign([[1, -1], [0.5, 2]]), [[1, -1], [1, 1]])
    with pytest.raises(TypeError, match="use apply"):
        sign(sparse.eye_array(3))


def test_shapes_are_checked(sign):
    with pytest.raises(ValueError, match="square"):
        sign.apply(BLOCK, np.ones(3))
    with pytest.raises(ValueError, match=r"shape \(40,\)"):
        sign.apply(SYMMETRIC, np.ones(3))


def test_a_nan_in_b_is_not_blamed_on_the_matrix(sign):
    assert np.isnan(sign.apply(np.eye(2), [np.nan, 1])[0])
