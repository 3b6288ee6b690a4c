# Memory for labels and tables, which goes back to the system when it is freed.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_FillInfo, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy

from portability cimport allocate_zeroed, release_zeroed, reuse_block

cdef struct Block:
    void* data
    size_t size

cdef vector[Block] spares  # parents' shards that were just freed: fresh pages are slow to get


cpdef void release_spares() noexcept:
    for block in spares:
        release_zeroed(block.data, block.size)
    spares.clear()


@cython.final
@cython.no_gc
cdef class Buffer:
    """Bytes that are zero, unless they are `recycled`."""
    cdef char* data
    cdef size_t size
    cdef bint recycled
    cdef object lender  # of the bytes, if they are not its own

    def __cinit__(self, size_t size, bint recycled=False, lender=None):
        self.size, self.recycled, self.lender = size, recycled, lender
        if lender is not None:
            return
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
        if self.lender is not None:
            return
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
    """Takes over what has come over a network or from a disk, or a copy if that is not aligned."""
    cdef Py_buffer view
    cdef Buffer buffer
    lender = memoryview(data)
    PyObject_GetBuffer(lender, &view, PyBUF_SIMPLE)
    PyBuffer_Release(&view)  # the bytes stay where they are while `lender` lives
    if <size_t>view.buf % sizeof(uint64_t):
        buffer = Buffer(view.len, recycled)
        memcpy(buffer.data, view.buf, buffer.size)
    else:
        buffer = Buffer(view.len, recycled, lender)
        buffer.data = <char*>view.buf
    return buffer
