# Large buffers come straight from the system, so that freeing one lowers the resident memory.

from libc.stdlib cimport calloc, free

cdef extern from * nogil:
    """
    #include <sys/mman.h>
    static void* map_pages(size_t size, int fill_at_once) {
        int flags = MAP_PRIVATE | MAP_ANONYMOUS;
    #ifdef MAP_POPULATE
        if (fill_at_once) flags |= MAP_POPULATE;
    #endif
        void* data = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, -1, 0);
        if (data == MAP_FAILED) return NULL;
    #ifdef MADV_HUGEPAGE
        if (!fill_at_once) madvise(data, size, MADV_HUGEPAGE);
    #endif
        return data;
    }
    #ifdef __SANITIZE_ADDRESS__
    #define LEAST_MAPPED SIZE_MAX  /* the sanitizer guards only what malloc returns */
    #else
    #define LEAST_MAPPED 65536
    #endif
    """
    void* map_pages(size_t size, bint fill_at_once)
    int munmap(void* data, size_t size)
    const size_t LEAST_MAPPED


cdef enum:
    HUGE_PAGE = 2 << 20


@cython.final
cdef class Buffer:
    """Zeroed bytes."""
    cdef char* data
    cdef size_t size

    def __cinit__(self, size_t size):
        self.size = size
        if size < LEAST_MAPPED:
            self.data = <char*>calloc(size + 1, 1)
        else:
            with nogil:
                self.data = <char*>map_pages(size, size < 2 * HUGE_PAGE)
        if self.data == NULL:
            raise MemoryError

    def __dealloc__(self):
        if self.size < LEAST_MAPPED:
            free(self.data)
        elif self.data != NULL:
            munmap(self.data, self.size)
