cdef extern from *:
    "#define VALUE_BITS 32"

include "sweep.pxi"
