"""The searches that need almost no memory; docs/explanation/depth-first.md explains them."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint16_t

ctypedef int64_t value_t

include "model.pxi"
include "job_types.pxi"
include "unplaced.pxi"
include "explorer.pxi"

include "nogoods.pxi"
include "makespan_explorer.pxi"

include "assignment.pxi"
include "tour_explorer.pxi"

include "staircase.pxi"
include "lawler.pxi"
include "middle_bounds.pxi"
include "suffix_bounds.pxi"
include "tardiness_explorer.pxi"
