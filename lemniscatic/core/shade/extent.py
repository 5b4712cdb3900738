"""Where the shade is: where stage 1's error would move Φ too far, or swamp an exponent."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, cKDTree

from lemniscatic.arrays import TWO_PI, Array, plane
from lemniscatic.core.flux import Flux
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.geometry.gauss import ORDER

# |G′| is about 2 on the outside of a domain. Where it is this, g still has most of its digits.
DIM = 0.01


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


def shelter(flux: Flux, shielded: Array, errors: Array) -> Array:
    """The panels of the `shielded` components, and the dim ones between those and the light."""
    panels = flux.panels
    seeds = shielded[panels.component]
    if not seeds.any():
        return seeds
    # The least on each panel, beyond what its error could explain.
    mass = np.abs(flux.charges).reshape(-1, 4, ORDER // 4).sum(axis=2) - errors[:, None]
    length = np.abs(panels.dz).reshape(-1, 4, ORDER // 4).sum(axis=2)
    dim = seeds | (TWO_PI * mass < DIM * length)[:, 1:].any(axis=1)
    middle = panels.nodes[:, ORDER // 2] + 1e-3j * panels.dz[:, ORDER // 2]  # just inside K
    triangles = Delaunay(plane(middle), qhull_options="QJ").simplices
    one = np.append(triangles, np.arange(len(panels)))
    other = np.append(np.roll(triangles, 1, axis=1), panels.following)
    across = middle[other] - middle[one]
    facing = ((across / panels.dz[one, ORDER // 2]).imag > 0) & (
        (across / panels.dz[other, ORDER // 2]).imag < 0
    )
    linked = dim[one] & dim[other] & (facing | (panels.following[one] == other))
    links = sparse.coo_array((np.ones(linked.sum()), (one[linked], other[linked])), (len(dim),) * 2)
    patch = connected_components(links, directed=False)[1]
    return np.isin(patch, patch[seeds])
