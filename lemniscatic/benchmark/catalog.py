"""The problems of the benchmark, and where the reference values of each come from.

A problem is never changed or removed within a version; references.json pins its outline.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from lemniscatic import exact
from lemniscatic.benchmark import shapes
from lemniscatic.curves import Circle, Curve, Ellipse, Polygon
from lemniscatic.exact import ExactSolution

EASY, MEDIUM, HARD = "easy", "medium", "hard"
SC_HEXAGON = [4, 2j, -2 + 4j, -3, -3 - 1j, 2 - 2j]


@dataclass(frozen=True)
class Recipe:
    """`pair` names two methods, with their n, for what `known` lacks of τ, m and g.

    `mapped` has the n of the rational fit and of the paper's method, for the centres and Φ.
    `probes` are added to the usual ones. `traced` is the same set, in a parameter to suit `pair`.
    """

    grade: str
    curves: Callable[[], Sequence[Curve]]
    known: Callable[[], ExactSolution] | None = None
    pair: dict[str, int] = field(default_factory=dict)
    mapped: tuple[int, int] | None = None
    probes: Sequence[complex] = ()
    traced: Callable[[], Sequence[Curve]] | None = None


def _exact(grade: str, family: Callable[..., ExactSolution], *values: Any, **more: Any) -> Recipe:
    known = partial(family, *values)
    return Recipe(grade, lambda: known().curves, known, **more)


def _preimage(grade: str, *values: Any) -> Recipe:
    known = partial(exact.ellipse_preimage, *values)
    return Recipe(grade, lambda: shapes.sampled(known().curves), known)


def _intervals(grade: str, ends: Sequence[float], **more: Any) -> Recipe:
    return Recipe(grade, partial(shapes.segments, ends), partial(exact.intervals, ends), **more)


def _triangle(grade: str, vertices: Sequence[complex], **more: Any) -> Recipe:
    return Recipe(grade, lambda: [Polygon(vertices)], partial(exact.triangle, vertices), **more)


def _half_disc() -> ExactSolution:
    """((1 + z)/(1 − z))^(2/3) opens the exterior onto a half-plane."""
    return ExactSolution(shapes.half_disc(), 4 / 3**1.5, np.ones(1))


_POLYGON = {"symm": 512, "lightning": 110}
_SLITS = {"chebyshev": 128, "series": 96}

FAMILIES: dict[str, dict[str, Recipe]] = {
    "paper": {
        "two_circles_r05": _exact(EASY, exact.two_circles, 0.5),
        "two_circles_r07": _exact(EASY, exact.two_circles, 0.7),
        "two_circles_r09": _exact(EASY, exact.two_circles, 0.9),
        "seven_curves": Recipe(
            MEDIUM, shapes.seven_curves, pair={"symm": 512, "paper": 768}, mapped=(288, 768)
        ),
        "circles_64": Recipe(
            MEDIUM, partial(shapes.dust, 3, 0.05), pair={"symm": 64, "series": 20}, mapped=(24, 96)
        ),
        "four_squares": Recipe(
            MEDIUM,
            partial(shapes.squares, [1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j], 1.4),
            pair={"symm": 256, "lightning": 80},
            mapped=(72, 32768),
        ),
        "three_bratwursts": Recipe(
            MEDIUM, shapes.three_bratwursts, pair={"symm": 1024, "paper": 4096}, mapped=(768, 4096)
        ),
    },
    "smooth": {
        "disc": Recipe(
            EASY, lambda: [Circle(1 + 2j, 0.75)], partial(exact.ellipse, 1 + 2j, 0.75, 0.75)
        ),
        "ellipse": _exact(EASY, exact.ellipse, 0, 2, 1),
        "thin_ellipse": _exact(MEDIUM, exact.ellipse, 1j, 1, 0.02, 0.5),
        "bratwurst": _exact(MEDIUM, exact.bratwurst, 0, -1, np.pi, 0.3),
        "preimage_2": _preimage(EASY, [-1, 1 + 0.5j], [2, 1], 0.25j, 0.75),
        "preimage_3": _preimage(EASY, [-1.5, 1 + 0.5j, 0.25 - 1.25j], [1, 1, 1], 0.5, 1),
        "three_ellipses": Recipe(
            EASY,
            lambda: [
                Ellipse(0, 1, 0.4),
                Ellipse(2 + 1j, 0.8, 0.3, 1),
                Ellipse(-1 + 2j, 0.5, 0.2, -1),
            ],
            pair={"symm": 256, "series": 64},
            mapped=(160, 256),
        ),
        "narrow_bump": Recipe(
            HARD,
            shapes.narrow_bump,
            pair={"symm": 3072, "paper": 4096},
            traced=partial(shapes.narrow_bump, 0.995),
        ),
    },
    "corners": {
        "square": _exact(EASY, exact.regular_polygon, 4, pair=_POLYGON),
        "hexagon": _exact(EASY, exact.regular_polygon, 6, pair=_POLYGON),
        "right_triangle": _triangle(EASY, [0, 1, 1j], pair=_POLYGON),
        "thin_triangle": _triangle(HARD, [0, 1, 0.4 + 0.05j]),
        "half_disc": Recipe(EASY, shapes.half_disc, _half_disc, {"symm": 768, "paper": 32768}),
        "l_shape": Recipe(
            MEDIUM,
            lambda: [Polygon([0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j])],
            pair=_POLYGON,
            probes=[1.0001 + 1.0005j],
        ),
        "driscoll_hexagon": Recipe(MEDIUM, lambda: [Polygon(SC_HEXAGON)], pair=_POLYGON),
    },
    "cusps": {
        "deltoid": _exact(HARD, exact.hypocycloid, 2),
        "astroid": _exact(HARD, exact.hypocycloid, 3),
        "airfoil": _exact(MEDIUM, exact.airfoil, -0.1 + 0.2j),
        "cardioid": _exact(HARD, exact.cardioid),
    },
    "slits": {
        "segment": _exact(EASY, exact.segment, -1, 1 + 1j),
        "arc": _exact(EASY, exact.arc, 0, 1, 0, np.pi),
        "two_intervals": _intervals(EASY, [-1, -0.3, 0.3, 1]),
        "unequal_intervals": _intervals(EASY, [-1, -0.3, 0.1, 1], pair=_SLITS),
        "three_intervals": _intervals(EASY, [-1, -0.6, -0.2, 0.1, 0.5, 1], pair=_SLITS),
        "oblique_slits": Recipe(
            EASY, partial(shapes.segments, [-1, 1j, 0.5, 2 + 1j, -1 - 1j, 1 - 0.7j]), pair=_SLITS
        ),
        "curved_slits": _exact(MEDIUM, exact.curved_slits, 3, -1 + 0.5j, 2 + 1j),
        "disc_and_slit": _exact(MEDIUM, exact.disc_and_slit, 2, (6.5 + np.sqrt(38.25)) / 2),
    },
    "junctions": {
        "cross": _exact(MEDIUM, exact.cross, 1, 0.5),
        "bent_slit": _exact(MEDIUM, exact.star, [0, 2], [2, 2 * np.pi - 2]),
        "three_arms": _exact(MEDIUM, exact.star, [0.3, 1.5, 4], [1, 2, 2 * np.pi - 3]),
        "spiked_disc": _exact(MEDIUM, exact.spiked_disc, 2),
        "overlapping_discs": _exact(MEDIUM, exact.overlapping_discs, 0.5, 0.4, 1.1),
        "tangent_discs": _exact(HARD, exact.tangent_discs, 1, 0.5),
    },
    "gaps": {
        "two_circles_r099": _exact(MEDIUM, exact.two_circles, 0.99, probes=[0.005]),
        "two_circles_r0999": _exact(HARD, exact.two_circles, 0.999, probes=[0.0005]),
        "unequal_discs": Recipe(
            MEDIUM, lambda: [Circle(0, 1), Circle(1.22, 0.2)], pair={"symm": 768, "series": 256}
        ),
        "close_squares": Recipe(
            MEDIUM, partial(shapes.squares, [0, 1.1 + 0.3j], 1), pair={"symm": 384, "lightning": 80}
        ),
        "nearly_closed_arc": _exact(MEDIUM, exact.arc, 0, 1, 0.02, 2 * np.pi - 0.02, probes=[0, 1]),
        "close_intervals": _intervals(HARD, [-1, -1e-7, 1e-7, 1], probes=[1e-7j]),
        "disc_near_slit": _exact(HARD, exact.disc_and_slit, 1.001, 2, probes=[1.0005]),
    },
    "shielded": {
        "guarded_disc": Recipe(
            MEDIUM,
            lambda: [*shapes.ring(6, 0.42), Circle(0.05, 0.2)],
            pair={"symm": 192, "series": 56},
        ),
        "guarded_slit": Recipe(
            HARD,
            partial(shapes.segments, [-1 + 0.2j, 1 + 0.2j, -0.2, 0.2, -1 - 0.2j, 1 - 0.2j]),
            pair={"chebyshev": 256, "series": 192},
        ),
        "disc_in_a_bratwurst": Recipe(
            HARD,
            lambda: [*exact.bratwurst(0, -1, np.pi / 2, 0.2).curves, Circle(0, 0.15)],
            pair={"symm": 1024, "paper": 2048},
        ),
        "distant_speck": Recipe(
            MEDIUM, lambda: [Circle(0, 1), Circle(100, 1e-3)], pair={"series": 12, "symm": 32}
        ),
    },
    "many": {
        "cantor_8": _intervals(EASY, shapes.cantor_ends(3), pair={"chebyshev": 48, "series": 32}),
        "cantor_64": Recipe(
            MEDIUM,
            partial(shapes.segments, shapes.cantor_ends(6)),
            pair={"chebyshev": 32, "series": 20},
        ),
        "sunflower_24": Recipe(
            MEDIUM, partial(shapes.sunflower, 24), pair={"symm": 64, "series": 28}, mapped=(32, 96)
        ),
        "dust_256": Recipe(HARD, partial(shapes.dust, 4, 0.004), pair={"symm": 18, "series": 6}),
    },
}
