"""The proof checker, and the dry run that chooses a proof's hints; docs/explanation/proofs.md.

`poll` gets the place where the work stands, and the labels kept so far. Whatever it raises ends
the work at once.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.memory cimport unique_ptr
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.vector cimport vector

cdef extern from "poll.h" nogil:
    cppclass Pulse "checker::Pulse":
        int64_t labels

    cppclass NativeDryRun "checker::DryRun":
        double labels
        vector[int] rest
        vector[int64_t] free
        vector[int64_t] corner
        vector[int] nearest
        NativeDryRun(string, string, Pulse&) except +
        int64_t makespan_floor()
        void draw(size_t) except +
        bint find_survivor() except +
        bint learn(int, string) except +
        vector[int] advance(size_t, double) except +
        void widen(int64_t) except +
        void conclude() except +

    void connect(Pulse&, int (*)(void*, const string&) except -1 nogil, void*) except +
    pair[int, string] native_check "checker::check"(string, string, Pulse&) except +


@cython.final
cdef class Polled:
    cdef Pulse pulse
    cdef object poll

    def __init__(self, poll):
        self.poll = poll
        connect(self.pulse, ask, <void*>self)


cdef int ask(void* polled, const string& place) except -1 with gil:
    (<Polled>polled).poll(place.decode(), (<Polled>polled).pulse.labels)
    return 0


def check(string instance, string proof, poll):
    """The verdict, which is an exit code; what is proven, or why not; and the labels kept."""
    cdef Polled polled = Polled(poll)
    cdef pair[int, string] result
    with nogil:
        result = native_check(instance, proof, polled.pulse)
    return result.first, result.second.decode("utf-8", "replace"), polled.pulse.labels


@cython.final
cdef class DryRun:
    """See dry_run.h. What the checker would refuse is a `RuntimeError`."""
    cdef Polled polled
    cdef unique_ptr[NativeDryRun] native

    def __init__(self, string instance, string proof, poll):
        self.polled = Polled(poll)
        self.native.reset(new NativeDryRun(instance, proof, self.polled.pulse))

    @property
    def labels(self):
        return self.native.get().labels

    @property
    def makespan_floor(self):
        return self.native.get().makespan_floor()

    def draw(self, size_t size):
        self.native.get().draw(size)

    def survivor(self):
        """Its jobs that are left, its machines' times, a corner and the nearest cuts; or None."""
        cdef NativeDryRun* run = self.native.get()
        if run.find_survivor():
            return run.rest, run.free, run.corner, run.nearest

    def learn(self, int name, string cut):
        return self.native.get().learn(name, cut)

    def advance(self, size_t most_cuts, double width):
        return self.native.get().advance(most_cuts, width)

    def widen(self, int64_t gap):
        self.native.get().widen(gap)

    def conclude(self):
        self.native.get().conclude()
