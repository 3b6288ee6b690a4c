cdef extern from *:
    "#define VALUE_BITS 64"

include "sweep.pxi"
