"""The searches, each an ``Engine`` of the portfolio. ``registry.py`` lists them."""
