"""The published method: the trapezoidal rule on n nodes a curve, in the user's coordinates."""
