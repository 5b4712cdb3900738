"""Conformal maps onto lemniscatic domains."""

from lemniscatic.curves import Arc, Circle, Curve, Ellipse, Polygon, Segment
from lemniscatic.errors import AccuracyWarning, ConvergenceError, DomainError

__all__ = ["AccuracyWarning", "Arc", "Circle", "ConvergenceError", "Curve", "DomainError", "Ellipse", "Polygon", "Segment"]
