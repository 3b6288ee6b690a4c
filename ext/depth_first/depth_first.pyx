"""The depth-first searches, for any CPU."""

include "parts.pxi"
