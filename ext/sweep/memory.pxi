# Memory for labels and tables, which goes back to the system when it is freed.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_FillInfo, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy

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

    def __len__(self):
        return self.size

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, 1, flags)

    def __reduce_ex__(self, int protocol):
        """From protocol 5 on, Dask sends the bytes from where they are."""
        from pickle import PickleBuffer
        return _buffer_of, ((PickleBuffer if protocol >= 5 else bytes)(self), self.recycled)


def _buffer_of(data, bint recycled):
    """A copy, since what has come over a network is not aligned."""
    cdef Buffer buffer = Buffer(len(data), recycled)
    cdef Py_buffer view
    PyObject_GetBuffer(data, &view, PyBUF_SIMPLE)
    with nogil:
        memcpy(buffer.data, view.buf, buffer.size)
    PyBuffer_Release(&view)
    return buffer
