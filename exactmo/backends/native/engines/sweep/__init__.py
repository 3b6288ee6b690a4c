"""Dynamic programming over job sets, with bounds and dominance; ``ext/sweep/`` has its loops."""
