"""Our solver: the equilibrium measure (stage 1), then the centres and Φ (stage 2), on panels."""
