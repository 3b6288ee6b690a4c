# The sweep: dynamic programming over job sets, layer by layer, with bounds and dominance. Each
# sweep_*.pyx compiles it for one integer width, and exactmo/backends/native/ drives it.

cimport cython

include "lanes.pxi"
include "model.pxi"
include "memory.pxi"
include "labels.pxi"
include "layer.pxi"
include "children.pxi"
include "region.pxi"
include "rest.pxi"
include "bound.pxi"
include "all_bounds.pxi"  # setup.py writes it: every file of bounds/
include "candidates.pxi"
include "expander.pxi"
include "replay.pxi"
