# distutils: define_macros = VALUE_BITS=16
include "sweep.pxi"
