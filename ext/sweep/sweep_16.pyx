cdef extern from *:
    "#define VALUE_BITS 16"

include "sweep.pxi"
