"""Shops with several factories or speeds: the front of every job set, then the best partitions."""
