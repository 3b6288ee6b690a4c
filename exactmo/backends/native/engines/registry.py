"""The engines that a task may get. A new one is an entry here."""

from exactmo.backends.native.engines.depth_first.makespan import LeastMakespan
from exactmo.backends.native.engines.depth_first.suffixes import SuffixSearch
from exactmo.backends.native.engines.heuristics import (
    CountedHeuristics,
    LeastLate,
    TimedHeuristics,
)
from exactmo.backends.native.engines.subshops import Subshops
from exactmo.backends.native.engines.sweep.passes import Passes
from exactmo.backends.native.engines.walks import WalkRounds

# The sweep is made first, since a pass that it resumes may make the task an anytime one.
ENGINES = (
    Passes,
    CountedHeuristics,
    TimedHeuristics,
    LeastLate,
    LeastMakespan,
    SuffixSearch,
    WalkRounds,
    Subshops,
)
TABLE_BUILDERS = (Passes, CountedHeuristics)
