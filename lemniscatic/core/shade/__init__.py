"""The shade: gaps and pockets in which the measure is needed with relative accuracy."""
