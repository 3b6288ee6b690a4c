"""Backends on OR-Tools' CP-SAT: the flow shop, and any model that a user brings."""
