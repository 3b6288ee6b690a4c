"""Depth-first search for the least makespan, for any CPU."""

include "walker.pxi"
