"""The audit: each claim of the paper, a criterion for it, and a verdict from the tables."""
