"""Limits on size, checked before memory is taken."""

from lemniscatic.errors import DomainError

MAX_NODES = 2_000_000
MAX_COMPONENTS = 20_000
# The one-solve form and the critical points need a dense matrix with a row for each component.
MAX_DENSE_COMPONENTS = 5_000
# The paper's method holds arrays of nodes × components.
MAX_PAPER_ENTRIES = 50_000_000


def require_room(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise DomainError(f"this needs {nodes:,} nodes, and the limit is {MAX_NODES:,}")


def require_components(count: int, limit: int, purpose: str) -> None:
    if count > limit:
        raise DomainError(f"there are {count:,} curves, and the limit {purpose} is {limit:,}")
