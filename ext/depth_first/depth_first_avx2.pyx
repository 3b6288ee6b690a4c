"""Depth-first search for the least makespan, compiled for AVX2."""

include "walker.pxi"
