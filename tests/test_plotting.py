import numpy as np
import pytest
import shapely
from matplotlib import pyplot
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import lemniscatic as lm
from lemniscatic import exact
from lemniscatic.plotting import draw_components

CIRCLES = exact.two_circles(0.5)


@pytest.fixture(scope="module")
def phi():
    return lm.solve(CIRCLES.curves)


@pytest.fixture(scope="module")
def panels(phi):
    axes = Figure().subplots(1, 2)
    assert phi.plot(axes, levels=[0.05, 0.4], field_lines=12) == tuple(axes)
    return axes


def only(ax, kind):
    (collection,) = [item for item in ax.collections if type(item).__name__.endswith(kind.__name__)]
    return collection


def test_a_component_and_its_image_share_a_colour(panels):
    left, right = (only(ax, PolyCollection).get_facecolors() for ax in panels)
    assert_array_equal(left, right)
    assert tuple(left[0]) != tuple(left[1])
    assert_allclose(panels[1].lines[0].get_xdata(), CIRCLES.centers.real)
    assert all(ax.get_aspect() == 1 for ax in panels)


def test_level_curves_are_those_of_the_green_function(panels):
    for ax, to_image in zip(panels, [CIRCLES.map, np.asarray], strict=True):
        for level, path in zip([0.05, 0.4], only(ax, ContourSet).get_paths(), strict=True):
            w = to_image(path.vertices @ [1, 1j])
            green = np.log(np.abs(w**2 - CIRCLES.centers[0] ** 2) ** 0.5 / CIRCLES.capacity)
            assert_allclose(green, level, atol=1e-4)


def test_field_lines_are_carried_by_the_map_and_share_the_charge_equally(panels):
    z, w = (np.array(only(ax, LineCollection).get_segments()) @ [1, 1j] for ax in panels)
    assert_allclose(CIRCLES.map(z), w, atol=1e-8)
    assert_allclose(np.abs(z[:, -1] - np.sign(z[:, -1].real)), 0.5, atol=1e-4)
    # 2 Im G = arg(w² − a²) is constant on a line, and grows by 4π/12 from one to the next.
    direction = np.sign(w**2 - CIRCLES.centers[0] ** 2)
    assert_allclose(
        direction / direction[0, 0] / np.exp(1j * np.pi * np.arange(12) / 3)[:, None], 1, atol=5e-3
    )


def test_the_phase_portrait_shows_the_argument_of_the_map(phi):
    ax = Figure().subplots()
    assert phi.plot_phase(ax) is ax
    left, _, bottom, _ = ax.images[0].get_extent()
    angles = ax.images[0].get_array()
    assert angles[0, 0] == pytest.approx(np.angle(CIRCLES.map(complex(left, bottom))))
    assert angles.mask.any()


def test_slits_are_drawn_as_heavier_lines_on_new_axes():
    pyplot.switch_backend("agg")
    left, right = lm.solve([lm.Arc(0, 1, 0, 3), lm.Circle(3, 1)]).plot(levels=0, field_lines=0)
    slit, circle = only(left, PolyCollection).get_linewidths()
    assert slit > circle
    assert left.figure is right.figure
    pyplot.close(left.figure)


def test_bent_slits_and_junctions_are_drawn_whole():
    curves = [lm.Polyline([3, 4, 4 + 1j]), lm.Circle(0, 1), lm.Segment(0, 2j)]
    ax = Figure().subplots()
    draw_components(ax, [z for z, _ in lm.solve(lm.union(curves), tol=1e-4).boundary()])
    bent, lollipop = (shapely.Polygon(p.vertices) for p in only(ax, PolyCollection).get_paths())
    assert_allclose([bent.area, bent.length], [0, 4], atol=1e-12)
    assert_allclose([lollipop.area, lollipop.length], [np.pi, 2 * np.pi + 2], rtol=2e-3)
