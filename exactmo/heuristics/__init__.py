"""Heuristics for the flow shop: one file per algorithm, over the native primitives."""
