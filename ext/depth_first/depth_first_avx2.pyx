"""The depth-first searches, compiled for AVX2."""

include "parts.pxi"
