"""Where the shade is: where stage 1's error would move Φ too far, or swamp an exponent."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, cKDTree

from lemniscatic.arrays import TWO_PI, Array, plane
from lemniscatic.core.flux import Flux
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.panels import Panels

# In a gap |G′| is about |D|², so below this stage 1 has to take special care.
_FAINT = 1e-5
# |G′| = |D||Φ′|, and beside a small island |Φ′| may stay this large however small |D| is.
_SQUEEZED = 1e-3


class Light:
    """|D| = |Σ m_k/(Φ − a_k)| along the boundary, as a rough solution shows it."""

    def __init__(self, mesh: Mesh, field: Array) -> None:
        self._tree, self._field = cKDTree(_places(mesh), balanced_tree=False), field
        self.least = float(field.min())

    def on(self, mesh: Mesh) -> Array:
        """The least value on each row of another mesh; on a slit, of both sides."""
        nearest = self._tree.query(_places(mesh), 2)[1]
        return mesh.by_row(np.minimum, self._field[nearest].min(axis=1))


def _places(mesh: Mesh) -> Array:
    """The nodes, with a third coordinate that parts the components."""
    return np.column_stack([plane(mesh.nodes), 8.0 * mesh.owner])


def faint(mesh: Mesh, measure: Array) -> Array:
    """The rows with hardly any field on several nodes; none if there is only one component."""
    nodes = (TWO_PI * measure < _FAINT * np.abs(mesh.dz)) & mesh.component.any()
    return mesh.by_row(np.add, 1 * nodes) > ORDER // 4


def shelter(flux: Flux, shielded: Array, errors: Array, threshold: float) -> Array:
    """The shade that stage 1 alone foretells: the `shielded` components, walls that face another
    component where |D| must be below `threshold`, and all round those until |G′| reaches it."""
    panels, quarters = flux.panels, (-1, 4, ORDER // 4)
    # The least mean of |G′| on a quarter of each panel, beyond what its error could explain. The
    # first quarter is left out, because the field vanishes in any notch.
    mass = np.abs(flux.charges).reshape(quarters).sum(axis=2) - errors[:, None]
    field = (TWO_PI * mass / np.abs(panels.dz).reshape(quarters).sum(axis=2))[:, 1:].min(axis=1)
    seeds = shielded[panels.component]
    dim = seeds | (field < threshold)
    one, other = _neighbours(panels)
    one, other = (each[dim[one] & dim[other]] for each in (one, other))
    gap = panels.component[one] != panels.component[other]
    seeds[one[gap & (field[one] < min(threshold * max(threshold, _SQUEEZED), _FAINT))]] = True
    links = sparse.coo_array((np.ones(len(one)), (one, other)), (len(dim), len(dim)))
    patch = connected_components(links, directed=False)[1]
    return np.isin(patch, patch[seeds])


def _neighbours(panels: Panels) -> tuple[Array, Array]:
    """Pairs of panels that follow each other, or face each other across K."""
    tangent = panels.dz[:, ORDER // 2]
    middle = panels.nodes[:, ORDER // 2] + 1e-3j * tangent  # just inside K
    triangles = Delaunay(plane(middle), qhull_options="QJ").simplices
    one, other = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    across = middle[other] - middle[one]
    facing = ((across / tangent[one]).imag > 0) & ((across / tangent[other]).imag < 0)
    return np.append(one[facing], np.arange(len(panels))), np.append(
        other[facing], panels.following
    )
