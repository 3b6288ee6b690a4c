"""Choosing one point of a front."""
