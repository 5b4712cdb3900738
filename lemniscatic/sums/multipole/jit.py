"""How the loops are compiled: without the GIL, and cached wherever a cache can be written."""

from collections.abc import Callable
from typing import Any

import numba

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def jit(*freedoms: str) -> Decorator:
    """Compile with fused multiply-adds, and with any further LLVM fast-math flags given."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", *freedoms}}

    def compile_(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # neither the package's folder nor the user's cache is writable
            return numba.njit(**options)(function)

    return compile_
