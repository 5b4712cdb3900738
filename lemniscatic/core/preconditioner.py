"""A sparse approximate inverse of the logarithmic kernel (Vecchia's approximation).

Take the nodes from coarse to fine. Given the potential at its nearest earlier nodes, the
potential at a node says little more about distant ones, so the inverse Cholesky factor of the
kernel is nearly sparse. Each column comes from one small solve. The same factor serves for many
components, narrow gaps and long outlines.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from lemniscatic.arrays import Array, blocks, plane
from lemniscatic.discrete.mesh import Mesh
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.threads import run_in_parallel

# The coarsest nodes carry the long range, and get more neighbours.
_COARSE_NEIGHBOURS = 26
_FINE_NEIGHBOURS = 10
# A node of weight h acts on itself like a point charge at about this fraction of h.
_SELF_DISTANCE = 0.22
# A constant added to the kernel makes each column's charges sum to nearly 0. Stray net charges
# would add up, and the step count would grow with the size; so the constant grows instead.
_CONSTANT_PER_COARSE_NODE = 0.05


def approximate_inverse(mesh: Mesh, anchors: Array, offsets: Array) -> Callable[[Array], Array]:
    """The map from a potential at anchors + offsets to the charges that nearly produce it."""
    spacing, coverage = np.abs(mesh.dz), mesh.coverage
    scale, coarse = spacing * coverage, len(mesh) // ORDER
    scale[coverage >= ORDER] /= np.random.default_rng(0).random((coverage >= ORDER).sum())
    order = np.argsort(-scale, kind="stable")
    start, offset = anchors[order], offsets[order]
    radius = (spacing * mesh.spread(mesh.by_row(np.minimum, coverage)))[order] * (
        _SELF_DISTANCE / 2
    )
    coordinates = plane(start + offset)

    constant = _CONSTANT_PER_COARSE_NODE * coarse
    tasks, low, high = [], 0, 2 * _COARSE_NEIGHBOURS
    while low < len(order):
        count = _COARSE_NEIGHBOURS if low < coarse else _FINE_NEIGHBOURS
        tree = cKDTree(coordinates[:high], balanced_tree=False, compact_nodes=False)
        own = np.arange(low, tree.n)
        tasks += [(tree, own[block], count) for block in blocks(len(own), 2**16 // count**2)]
        low, high = high, 2 * high
    entries: list[Array] = [np.empty(0)] * len(tasks)
    indices = entries.copy()

    def build(task: int, _: int) -> None:
        index = _earlier_neighbours(*tasks[task])
        local = (start[index] - start[index[:, :1]]) + (offset[index] - offset[index[:, :1]])
        entries[task] = _columns(local, radius[index], index != index[:, :1], constant)
        indices[task] = order[index].ravel()

    run_in_parallel(build, range(len(tasks) + 1))
    starts = np.cumsum(np.concatenate([[0], *(np.full(len(e), e.shape[1]) for e in entries)]))
    factor = sparse.csr_array((np.concatenate(entries, axis=None), np.concatenate(indices), starts))
    transpose = factor.T
    return lambda potential: transpose @ (factor @ potential)


def _earlier_neighbours(tree: cKDTree, own: Array, count: int) -> Array:
    """For each of the points `own`: itself, then its nearest earlier points, padded by itself."""
    found = tree.query(tree.data[own], min(2 * count, tree.n))[1]
    own = own[:, None]
    rank = np.argsort(found >= own, axis=1, kind="stable")[:, :count]
    return np.column_stack([own, np.minimum(np.take_along_axis(found, rank, axis=1), own)])


@cache
def _triangle(size: int) -> tuple[Array, Array, Array]:
    """The rows and columns that fix a symmetric matrix, and which of them each entry repeats."""
    i, j = np.triu_indices(size)
    entry = np.empty((size, size), int)
    entry[i, j] = entry[j, i] = np.arange(len(i))
    return i, j, entry


def _columns(points: Array, radius: Array, present: Array, constant: float) -> Array:
    """For each row of points, the charges whose potential is 0 at all but the first."""
    x, y, radius = points.real.T.copy(), points.imag.T.copy(), radius.T.copy()
    i, j, entry = _triangle(len(x))
    distance = np.sqrt(np.square(x[i] - x[j]) + np.square(y[i] - y[j])) + radius[i] + radius[j]
    kernel = (constant * present[:, 1] - np.log(distance)).T.take(entry, axis=1)
    unit = np.eye(points.shape[1])
    present[:, 0] = True
    short = np.flatnonzero(~present[:, -1])
    kernel[short] = np.where(present[short, :, None] & present[short, None], kernel[short], unit)
    column = np.linalg.solve(kernel, unit[0])
    return column / np.sqrt(np.abs(column[:, :1]))
