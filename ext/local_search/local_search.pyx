"""What the flow-shop heuristics are built from. The long loops run without the GIL."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.algorithm cimport find, rotate

ctypedef int64_t value_t

include "model.pxi"
include "random.pxi"
include "moves.pxi"
include "scores.pxi"
include "quota.pxi"
include "archive.pxi"
include "evaluator.pxi"
include "pareto.pxi"
include "weighted.pxi"
include "greedy.pxi"
include "annealing.pxi"
include "slack.pxi"
