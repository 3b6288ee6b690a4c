# distutils: define_macros = VALUE_BITS=64
include "sweep.pxi"
