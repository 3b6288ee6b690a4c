# distutils: define_macros = VALUE_BITS=32
include "sweep.pxi"
