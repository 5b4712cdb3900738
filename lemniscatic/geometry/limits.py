"""Limits on size, checked before memory is taken."""

import os

from lemniscatic.errors import DomainError

MAX_NODES = 2_000_000
MAX_COMPONENTS = 20_000
# The critical points need a dense matrix with a row for each component.
MAX_DENSE_COMPONENTS = 5_000
# The paper's method holds arrays of nodes × components.
MAX_PAPER_ENTRIES = 50_000_000
# The default of LEMNISCATIC_MAX_GB. A solve holds a few tables of this size at most.
MAX_GB = 2.0


def require_room(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise DomainError(f"this needs {nodes:,} nodes, and the limit is {MAX_NODES:,}")


def require_components(count: int, limit: int, purpose: str) -> None:
    if count > limit:
        raise DomainError(f"there are {count:,} curves, and the limit {purpose} is {limit:,}")


def require_memory(size: float, what: str) -> None:
    """Refuse a table of `size` bytes if that is more than the user allows."""
    setting = os.environ.get("LEMNISCATIC_MAX_GB", "").strip() or MAX_GB
    try:
        allowed = float(setting)
    except ValueError:
        raise ValueError(f"LEMNISCATIC_MAX_GB must be a number, not {setting!r}") from None
    if size > allowed * 1e9:
        raise DomainError(
            f"{what} would take {size / 1e9:.3g} GB, and the limit is {allowed:g} GB; "
            "set the environment variable LEMNISCATIC_MAX_GB to raise it"
        )
