"""Objective values as solvers and heuristics save them, with their sequences where given.

Reading has two steps. ``load`` parses a source into ``PointFile``s, which may name their columns;
once the objectives are settled, a ``Reader`` picks the columns and re-evaluates the sequences.
"""

from exactmo.formats.points.columns import Columns, named_objectives
from exactmo.formats.points.model import PointFile
from exactmo.formats.points.reader import Reader
from exactmo.formats.points.sources import PointSource, SequenceSource, load, source_files

__all__ = [
    "Columns",
    "PointFile",
    "PointSource",
    "Reader",
    "SequenceSource",
    "load",
    "named_objectives",
    "source_files",
]
