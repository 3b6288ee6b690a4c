"""Objective values as solvers and heuristics save them, with their sequences where given.

Reading has two steps. A ``Loader`` parses a source into ``PointFile``s, which may name their
columns; once the objectives are settled, a ``Reader`` picks the columns and checks the sequences.
"""
