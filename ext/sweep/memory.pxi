# Memory for labels and tables, which goes back to the system when it is freed.

from portability cimport allocate_zeroed, release_zeroed, reuse_block

cdef struct Block:
    void* data
    size_t size

cdef vector[Block] spares  # parents' shards that were just freed: fresh pages are slow to get


cdef void release_spares() noexcept:
    for block in spares:
        release_zeroed(block.data, block.size)
    spares.clear()


@cython.final
cdef class Buffer:
    """Bytes that are zero, unless they are `recycled`."""
    cdef char* data
    cdef size_t size
    cdef bint recycled

    def __cinit__(self, size_t size, bint recycled=False):
        self.size, self.recycled = size, recycled
        if not recycled:
            release_spares()
        elif not spares.empty():
            self.data = <char*>reuse_block(spares.back().data, spares.back().size, size)
            spares.pop_back()
        if self.data == NULL:
            with nogil:
                self.data = <char*>allocate_zeroed(size)
        if self.data == NULL:
            raise MemoryError

    def __dealloc__(self):
        if self.recycled and self.data != NULL and spares.size() < 4:
            spares.push_back(Block(self.data, self.size))
        else:
            release_zeroed(self.data, self.size)
