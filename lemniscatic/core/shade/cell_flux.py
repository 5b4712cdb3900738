"""The measure in the shade of narrow gaps, with relative accuracy.

Behind a gap g falls exponentially, soon below the rounding of a sum over the whole boundary. Yet Φ
still varies there, as the n-th root of g in a pocket that n components close off. So the shade is
cut into cells, and Green's identity on each relates g and its flux ν on that cell's boundary alone:

    g(z) = ∫ log|z − ζ| dν(ζ) + Re (1/2πi) ∮ g dζ/(ζ − z).

Stage 1 gives g on the outermost cuts, and the flux is continuous across the others. No term of any
equation is much larger than its solution, so rounding stays relative however small g becomes.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lemniscatic.arrays import EPS, TWO_PI, Array, sum_by
from lemniscatic.core.flux import Flux, Shade
from lemniscatic.core.results import Equilibrium
from lemniscatic.core.shade.cells import Cells, cells_along
from lemniscatic.discrete.layer import Targets, across_correction, node_pairs
from lemniscatic.discrete.paneled import unresolved
from lemniscatic.discrete.quadrature import correction, log_distance, reciprocal
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import ORDER, WEIGHTS
from lemniscatic.geometry.limits import require_memory
from lemniscatic.geometry.near import near_pairs
from lemniscatic.geometry.panels import Panels
from lemniscatic.sums import Backend

# A tile, its copies, and its share of the sparse factors.
_TILE_BYTES = 8 * 8 * ORDER**2


def with_shade(
    flux: Flux, equilibrium: Equilibrium, wanted: Array, tol: float, backend: Backend
) -> Flux:
    """The flux, solved again in the cells along the wanted panels."""
    cells = cells_along(flux.panels, wanted, tol)
    on_cut = cells.piece >= 0
    if not on_cut.any():
        return flux
    _, side, piece, sides = np.unique(
        cells.piece[on_cut], return_index=True, return_inverse=True, return_counts=True
    )
    count = int(np.bincount(cells.cell) @ np.bincount(cells.cell, on_cut))
    require_memory(count * _TILE_BYTES, "the map in the gaps and pockets between the curves")
    tiles, panel, source = _tiles(list(_responses(cells)), piece)
    # The second column follows the error of stage 1 into the shade.
    g = np.zeros((ORDER * len(side), 2))
    outer = np.repeat(sides == 1, ORDER)
    points, single = cells.panels.nodes[on_cut][side].ravel()[outer], equilibrium.panels
    potential = Targets(single, points, near_pairs(single, points), backend).log(
        equilibrium.charges
    )
    g[outer, 0], g[outer, 1] = potential - equilibrium.log_capacity, equilibrium.error
    if not outer.all():
        target = np.where(on_cut, piece[np.cumsum(on_cut) - 1], -1)[panel]
        order = np.argsort(target, kind="stable")[np.sum(target < 0) :]
        jump = _matrix(tiles[order], target[order], source[order], len(side), len(side))
        jump = jump.tocsr()[~outer]
        factors = splu(jump[:, ~outer].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
        for _ in range(2):  # the second pass makes the error small in each entry
            g[~outer] -= factors.solve(jump @ g)
    response = _matrix(tiles, panel, source, len(on_cut), len(side))
    found, inherited = (response @ g).T.reshape(2, -1, ORDER)
    rounding = 4 * EPS * sum_by(cells.cell, np.abs(found).sum(axis=1))[cells.cell] + 1e-280
    tails = unresolved(found)
    missing = tails + sum_by(cells.cell, tails * on_cut)[cells.cell]
    kept = ~on_cut & wanted[cells.wall]
    wall, charges = cells.wall[kept], flux.charges.copy()
    charges[wall] = found[kept]
    # Stage 1 is right in absolute terms, so a change far beyond its error is the cells' own.
    change = np.abs((charges - flux.charges)[wall].sum(axis=1))
    noise = (rounding + np.abs(inherited.sum(axis=1)))[kept]
    missing = np.maximum(missing[kept], change - 100 * equilibrium.error)
    return Flux(flux.panels, charges, Shade(wall, rounding[kept], noise, missing))


def _tiles(responses: list[Array], piece: Array) -> tuple[Array, Array, Array]:
    """The responses as square tiles: each from g on a piece of a cut to ν on a panel of a cell."""
    rows, columns = np.array([each.shape for each in responses]).T // ORDER
    tiles = [
        each.reshape(count, ORDER, -1, ORDER).swapaxes(1, 2).reshape(-1, ORDER, ORDER)
        for each, count in zip(responses, rows, strict=True)
    ]
    source = np.concatenate(list(map(np.tile, np.split(piece, np.cumsum(columns)[:-1]), rows)))
    return np.concatenate(tiles), np.repeat(np.arange(rows.sum()), np.repeat(columns, rows)), source


def _matrix(tiles: Array, row: Array, column: Array, height: int, width: int) -> sparse.bsr_array:
    """The sum of the tiles, whose rows must be in order."""
    starts = np.searchsorted(row, np.arange(height + 1))
    return sparse.bsr_array((tiles, column, starts), shape=(ORDER * height, ORDER * width))


def _responses(cells: Cells) -> Iterator[Array]:
    """For each cell, the matrix from g on its cuts to ν on its whole boundary."""
    panels, on_cut = cells.panels, cells.piece >= 0
    z, dz = panels.nodes.ravel(), panels.dz.ravel()
    pairs = node_pairs(panels)
    pairs = pairs.take(cells.cell[pairs.target // ORDER] == cells.cell[pairs.panel])
    near_log = correction("log", panels, pairs, z)
    near_cauchy = correction("cauchy", panels, pairs.take(on_cut[pairs.panel]), z)
    twin = _twins(cells)
    starts = np.flatnonzero(np.diff(cells.cell, prepend=-1))
    for members in np.split(np.arange(len(panels)), starts[1:]):
        span = slice(ORDER * members[0], ORDER * (members[-1] + 1))
        cut, apart = np.repeat(on_cut[members], ORDER), z[span] - z[span, None]
        single = log_distance(apart) + near_log[span, span].toarray()
        cauchy = reciprocal(apart[:, cut]) * dz[span][cut]
        cauchy += near_cauchy[span, span].toarray()[:, cut]
        data = -cauchy.imag / TWO_PI
        data[cut] += np.eye(cut.sum())
        if (twin[members] >= 0).any():
            local = np.where(twin[members] < 0, -1, twin[members] - members[0])
            _part_sides(panels.take(members), on_cut[members], local, single, data)
        yield np.linalg.solve(single, data)


def _twins(cells: Cells) -> Array:
    """For the back of a slit, its front if that bounds the same cell; otherwise −1."""
    panels, twin = cells.panels, np.full(len(cells.cell), -1)
    fronts: dict[tuple[int, int], int] = {}
    for i in np.flatnonzero(panels.slit).tolist():
        if (front := fronts.setdefault((cells.cell[i], panels.front[i]), i)) != i:
            twin[i] = front
    return twin


def _part_sides(panels: Panels, on_cut: Array, twin: Array, single: Array, data: Array) -> None:
    """Both sides of a slit give the same equation. Replace the back's by the field across it:
    ν_back − ν_front = −Im(G′ dζ)/π, with G′ = ∮ (dν + i dg/2π)/(z − ζ)."""
    backs = np.flatnonzero(twin >= 0)
    back, front = ((ORDER * x[:, None] + np.arange(ORDER)).ravel() for x in (backs, twin[backs]))
    z, dz = panels.nodes.ravel(), panels.stride.ravel()[back, None]
    plain = reciprocal(z[back, None] - z) * dz
    single[back] = (plain.imag + across_correction(panels, backs).toarray()) / np.pi
    single[back, back] += 1
    single[back, front] -= 1
    pairs = node_pairs(panels, backs)
    near = correction("measure", panels, pairs.take(on_cut[pairs.panel]), z[back]).toarray()
    slope = np.kron(np.diag(panels.direction[on_cut]), (gauss.DIFFERENTIATE * WEIGHTS).T)
    data[back] = -(plain - near * dz).real[:, np.repeat(on_cut, ORDER)] @ slope / (np.pi * TWO_PI)
