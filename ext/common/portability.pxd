# What portability.h offers to Cython.

from libc.stdint cimport uint64_t

cdef extern from "portability.h" nogil:
    int lowest_bit(uint64_t nonzero)
    int leading_zeros(uint64_t nonzero)
    int count_bits(uint64_t bits)
    void prefetch(const void* address)

    bint is_raised(const int* flag)
    void raise_flag(int* flag)

    void* allocate_zeroed(size_t size)
    void release_zeroed(void* data, size_t size)
    void* reuse_block(void* data, size_t old_size, size_t size)
