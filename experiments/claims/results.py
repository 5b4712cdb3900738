"""The claims about what the method delivers: its accuracy, and the symmetry of the image."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from experiments.claims.criteria import Claim, Example, judge, largest

ERRORS = ["error_centers", "error_exponents", "error_capacity"]
# The abstract's kinds of domain, by the example that shows each.
KINDS = {
    1: "close-to-touching boundaries",
    2: "non-convex boundaries",
    3: "high connectivity",
    4: "piecewise smooth boundaries",
    5: "non-convex boundaries",
}


def accuracy(errors: pd.DataFrame) -> Iterator[Claim]:
    worst = errors[ERRORS].max(axis=1, skipna=False)
    at_64, beyond = worst[errors.n == 64], worst[errors.n > 64]
    yield Claim(
        "errors_at_64",
        "At n = 64 the errors in a, m and τ are close to rounding",
        "close to 1e-16",
        ", ".join(f"{error:.1e}" for error in at_64) + " for the rising radii",
        "at most 1e-15",
        judge(at_64, high=1e-15),
    )
    yield Claim(
        "errors_beyond_64",
        "The errors stay small for larger n",
        "of order 1e-14 or less",
        largest(beyond),
        "at most 5e-14",
        judge(beyond, high=5e-14),
    )


def works(example: Example, errors: pd.DataFrame) -> Iterator[Claim]:
    """The errors are those of the paper's discrete equations, whichever iteration solves them."""
    worst = errors.loc[errors.n == example.n, ERRORS].max(axis=1, skipna=False)
    yield Claim(
        "works",
        f"The method works for {KINDS[example.number]}: errors in a, m and τ at n = {example.n}",
        "it works",
        largest(worst),
        "at most 1e-6",
        judge(worst, high=1e-6),
    )


def symmetry(parameters: pd.DataFrame) -> Iterator[Claim]:
    """The image is fixed by a, m and τ, so it is symmetric if the pairs (a, m) are."""
    a = (parameters.center_real + 1j * parameters.center_imag).to_numpy()
    m = parameters.exponent.to_numpy()
    mirrored = np.array([a.conj(), -a.conj()])[:, :, None]
    defect = np.maximum(np.abs(mirrored - a), np.abs(m[:, None] - m)).min(axis=2).ravel()
    yield Claim(
        "symmetry",
        "The image is symmetric in both axes",
        "symmetric",
        f"a and m match their mirror images to {defect.max():.1e}",
        "at most 1e-11",
        judge(defect, high=1e-11),
    )
