"""A sparse approximate inverse of the logarithmic kernel (Vecchia's approximation).

Take the nodes from coarse to fine. Given the potential at its nearest earlier nodes, the
potential at a node says little more about distant ones, so the inverse Cholesky factor of the
kernel is nearly sparse. Each column comes from one small solve. The same factor serves for many
components, narrow gaps and long outlines, and the step count does not grow with any of them.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from lemniscatic.arrays import TWO_PI, Array, blocks, plane
from lemniscatic.geometry.gauss import ORDER
from lemniscatic.geometry.panels import Panels

_NEIGHBOURS = 10
# How many node spacings each node of a panel stands for; the middle one stands for the panel.
_STRIDE = np.array([1, 2, 1, 4, 1, 2, 1, 16, 1, 2, 1, 4, 1, 2, 1, 8])


def approximate_inverse(panels: Panels) -> Callable[[Array], Array]:
    """The map from a potential at the nodes to the charges that nearly produce it."""
    spacing = np.abs(panels.dz)
    scale = spacing * _STRIDE
    scale[:, 7] /= np.random.default_rng(0).random(len(panels))
    order = np.argsort(-scale.ravel(), kind="stable")
    start = np.repeat(panels.start, ORDER)[order]
    offset = panels.offsets.ravel()[order]
    # A node of weight h acts on itself like a point charge at the distance h/2π.
    radius = spacing.ravel()[order] / TWO_PI

    members, present = _earlier_neighbours(start + offset)
    columns = np.empty(members.shape)
    unit = np.eye(members.shape[1])
    for block in blocks(len(order), 512):
        index, mask = members[block], present[block]
        local = (start[index] - start[index[:, :1]]) + (offset[index] - offset[index[:, :1]])
        x, y, r = local.real, local.imag, radius[index] / 2
        square = (x[:, :, None] - x[:, None]) ** 2
        square += (y[:, :, None] - y[:, None]) ** 2
        square += (r[:, :, None] + r[:, None]) ** 2
        kernel = -0.5 * np.log(square)
        if not mask.all():
            kernel = np.where(mask[:, :, None] & mask[:, None], kernel, unit)
        column = np.linalg.solve(kernel, unit[0])
        columns[block] = column / np.sqrt(np.abs(column[:, :1]))
    starts = members.shape[1] * np.arange(len(order) + 1)
    factor = sparse.csr_array((columns.ravel(), order[members].ravel(), starts))
    transpose = factor.T
    return lambda potential: transpose @ (factor @ potential)


def _earlier_neighbours(points: Array) -> tuple[Array, Array]:
    """For each point, itself and its nearest earlier points, and which of those exist."""
    coordinates = plane(points)
    members = np.repeat(np.arange(len(points))[:, None], 1 + _NEIGHBOURS, axis=1)
    low, high = 0, 2 * _NEIGHBOURS
    while low < len(points):
        own = np.arange(low, min(high, len(points)))[:, None]
        tree = cKDTree(coordinates[:high], balanced_tree=False, compact_nodes=False)
        found = tree.query(coordinates[low:high], min(2 * _NEIGHBOURS, len(points)))[1]
        rank = np.argsort(found >= own, axis=1, kind="stable")[:, :_NEIGHBOURS]
        members[low:high, 1:] = np.minimum(np.take_along_axis(found, rank, axis=1), own)
        low, high = high, 2 * high
    present = members != members[:, :1]
    present[:, 0] = True
    return members, present
