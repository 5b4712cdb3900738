import json

import pytest

from lemniscatic.errors import DomainError


def ring(x, size):
    return [[x, x], [x + size, x], [x + size, x + size], [x, x + size], [x, x]]


def square(x, size):
    return [complex(*position) for position in ring(x, size)[:-1]]


def feature(kind, coordinates):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"name": None}, "geometry": geometry}


def test_holes_islands_in_them_and_points_are_dropped_with_a_note(read):
    features = [
        feature("MultiPolygon", [[ring(0, 10), ring(2, 6)], [ring(4, 1)], [ring(20, 1)]]),
        feature("Point", [5, 50]),
        {"type": "Feature", "geometry": None},
        feature("LineString", [[30, 0, 99], [31, 0, 99]]),
    ]
    domain = read("a.json", json.dumps({"type": "FeatureCollection", "features": features}))
    first, second, slit = domain.curves
    assert (first.vertices.tolist(), second.vertices.tolist()) == (square(0, 10), square(20, 1))
    assert (slit.start, slit.end) == (30, 31)
    for fact in ["plane coordinates", "1 hole;", "1 single point", "1 hole or enclosed shape"]:
        assert any(fact in note for note in domain.notes)


def test_a_bare_polygon_can_be_smoothed(read):
    text = json.dumps({"type": "Polygon", "coordinates": [ring(-1, 2)]})
    assert abs(read("a.geojson", text, smooth=True).curves[0](0.3)) == pytest.approx(2**0.5)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (feature("Polygon", ring(0, 1)), r"position 0: '0.0' is not \[x, y\]"),
        (feature("Polygon", [[[0, 0], [1, None], [0, 1]]]), "position 1"),
        (feature("Polygon", [[[0, 0], [1, 0]]]), "needs 3 different points"),
        (feature("Polygon", [[]]), "no extent"),
        (feature("Polygon", None), "'coordinates' must be a list"),
        (feature("Poligon", []), "did you mean 'polygon'"),
        (feature("LineString", ring(0, 1)[:-1]), "must be closed"),
        (feature("Point", [0, 0]), "found no polygon"),
        ([1, 2], "expected an object"),
    ],
)
def test_bad_geometry_is_refused(read, data, message):
    with pytest.raises(DomainError, match=message):
        read("a.geojson", json.dumps(data))
