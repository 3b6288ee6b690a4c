# Memory for labels and tables, which goes back to the system when it is freed.

from portability cimport allocate_zeroed, release_zeroed


@cython.final
cdef class Buffer:
    """Zeroed bytes."""
    cdef char* data
    cdef size_t size

    def __cinit__(self, size_t size):
        self.size = size
        with nogil:
            self.data = <char*>allocate_zeroed(size)
        if self.data == NULL:
            raise MemoryError

    def __dealloc__(self):
        release_zeroed(self.data, self.size)
