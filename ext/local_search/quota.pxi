cdef int64_t POLL_INTERVAL = 4_000_000  # operations scheduled: a few milliseconds at most


@cython.final
cdef class Quota:
    """Counts evaluations up to a limit, and now and then asks ``should_stop()``.

    One evaluation is the scoring of one sequence, whole or partial, however it is accelerated.
    """

    cdef readonly int64_t used
    cdef readonly int64_t limit
    cdef readonly bint stopped
    cdef int64_t work  # operations scheduled since the last question
    cdef object should_stop

    def __init__(self, limit, should_stop):
        self.limit = INT64_MAX if limit is None else min(limit, INT64_MAX)
        self.should_stop = should_stop

    cdef inline int64_t left(self) noexcept nogil:
        return 0 if self.stopped or self.used >= self.limit else self.limit - self.used

    cdef inline int charge(self, int evaluations, int64_t work) except -1 nogil:
        self.used += evaluations
        self.work += work
        if self.work >= POLL_INTERVAL:
            with gil:
                self.spent()
        return 0

    def spent(self):
        """Whether the evaluations are used up or it is time to stop."""
        self.work = 0
        PyErr_CheckSignals()
        self.stopped = self.stopped or self.should_stop()
        return self.left() == 0
