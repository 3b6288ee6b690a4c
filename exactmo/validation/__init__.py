"""Judging other people's points: certificates and quality indicators."""
