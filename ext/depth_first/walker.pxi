# One thread's depth-first walk, on an explicit stack so that it can pause and share its work.

include "kinds.pxi"
include "unplaced.pxi"
include "dead_ends.pxi"
include "branching.pxi"

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)

cdef struct Frame:
    # A node on the path. Its depth is the number of jobs placed.
    int64_t* free[2]  # for each end and stage, how long the jobs placed there keep it busy
    size_t first  # where its untried children begin in `Walker.untried`
    int untried  # how many there are; the last is tried first
    int end  # where they are placed
    kind_t tried  # the child that the path goes through
    bint whole  # no part of its tree belongs to another walker
    double share  # of the whole tree, for each child, if siblings were all of one size


@cython.final
cdef class Walker:
    """Searches part of a tree for sequences with a makespan under a bound.

    ``memory`` is the bytes to spend on dead ends. Only one thread may use a walker at a time.
    """

    cdef readonly int64_t nodes
    cdef readonly int64_t work  # roughly, how often a job was run through the machines
    cdef Kinds kinds
    cdef Unplaced jobs
    cdef DeadEnds dead_ends
    cdef Branching branching
    cdef int depth  # of the deepest frame; -1 when idle
    cdef vector[Frame] path
    cdef vector[int64_t] free_times  # [depth][stage], for the end that grew last; zeros at depth 0
    cdef vector[kind_t] untried
    cdef bint at_root  # the root is still to be expanded

    def __init__(self, Kinds kinds, size_t memory):
        self.kinds = kinds
        self.jobs = Unplaced(kinds)
        self.dead_ends = DeadEnds(self.jobs, memory)
        self.branching = Branching(self.jobs)
        self.depth = -1
        self.path.resize(kinds.jobs + 1)
        self.free_times.resize((kinds.jobs + 1) * kinds.machines)
        self.path[0].free[FRONT] = self.path[0].free[BACK] = self.free_times.data()

    @property
    def idle(self):
        return self.depth < 0 and not self.at_root

    @property
    def unexplored(self):
        """A rough guess at the share of the whole tree that this walker has left."""
        cdef int depth
        cdef double share = self.at_root
        for depth in range(self.depth + 1):
            share += self.path[depth].share * self.path[depth].untried
        return share

    def clear(self):
        """Drops the work in hand. The dead ends stay."""
        while self.depth >= 0:
            self.retreat()
        self.at_root = False

    def start(self):
        """Takes on the whole tree."""
        self.clear()
        self.at_root = True

    def share_with(self, Walker other not None):
        """Moves half of the shallowest untried children, if there are any, to an idle walker."""
        cdef int above, index, depth = 0
        cdef Frame* frame
        if not other.idle or other.kinds is not self.kinds:
            raise ValueError("work can only go to an idle walker of the same shop")
        while depth < self.depth and self.path[depth].untried == 0:
            depth += 1
        if depth >= self.depth:  # the deepest frame is kept, or the work could bounce for ever
            return
        for above in range(depth + 1):
            frame = &self.path[above]
            frame.whole = False
            other.push(frame.end, 0, frame.share)
            other.path[above].whole = False
            if above < depth:
                other.place(frame.tried)
        other.path[depth].untried = (frame.untried + 1) // 2
        frame.untried -= other.path[depth].untried
        other.untried.clear()
        for index in range(other.path[depth].untried):
            other.untried.push_back(self.untried[frame.first + frame.untried + index])

    def advance(self, int64_t bound, int64_t work):
        """Walks on for about this much ``work``. On meeting a sequence, returns at once.

        The result is then its makespan and its kinds. Until the next ``start``, ``bound`` must
        never rise, nor exceed a makespan that was returned.
        """
        cdef int depth
        cdef bint met
        with nogil:
            met = self.walk(min(bound, self.kinds.horizon + 1), self.work + work)
        if not met:
            return None
        ends = [], []
        for depth in range(self.kinds.jobs):
            ends[self.path[depth].end].append(self.path[depth].tried)
        return self.makespan(), ends[FRONT] + ends[BACK][::-1]

    cdef int walk(self, int64_t bound, int64_t pause_at) except -1 nogil:
        cdef Frame* frame
        cdef bint complete
        if self.at_root:
            self.at_root = False
            self.expand(bound, 1)
        while self.depth >= 0 and self.work < pause_at:
            frame = &self.path[self.depth]
            if frame.untried == 0:
                if frame.whole:
                    self.dead_ends.add(frame.free[FRONT], frame.free[BACK], bound)
                self.retreat()
                continue
            frame.untried -= 1
            self.place(self.untried[frame.first + frame.untried])
            if self.jobs.lanes == 0:
                complete = self.makespan() < bound
                self.jobs.put_back(frame.tried)
                if complete:
                    return True
            elif not self.expand(bound, frame.share):
                self.jobs.put_back(frame.tried)
        return False

    cdef inline void place(self, kind_t kind) noexcept nogil:
        """Places a job after the deepest frame, and sets the free times of the next."""
        cdef int stage
        cdef int64_t clock = 0
        cdef Frame* frame = &self.path[self.depth]
        cdef const int64_t* times = self.kinds.row(frame.end, kind)
        cdef const int64_t* before = frame.free[frame.end]
        cdef int64_t* after = &self.free_times[(self.depth + 1) * self.kinds.machines]
        for stage in range(self.kinds.machines):
            clock = max(clock, before[stage]) + times[stage]
            after[stage] = clock
        frame[1].free[frame.end] = after
        frame[1].free[1 - frame.end] = frame.free[1 - frame.end]
        frame.tried = kind
        self.jobs.take(kind)

    cdef int expand(self, int64_t bound, double share) except -1 nogil:
        """Pushes the node just placed, with its children, unless it is pruned."""
        cdef int end, count, index
        cdef Frame* frame = &self.path[self.depth + 1]
        self.nodes += 1
        self.work += 8 + self.jobs.lanes // 8
        prefetch(self.dead_ends.bucket())
        if not self.branching.survives(frame.free[FRONT], frame.free[BACK], bound):
            return False
        if self.dead_ends.covers(frame.free[FRONT], frame.free[BACK], bound):
            return False
        end = self.branching.choose()
        count = self.branching.count[end]
        self.work += 2 * (count + self.branching.count[1 - end])
        self.push(end, count, share / count)
        if self.untried.size() < frame.first + count:
            self.untried.resize(frame.first + count)
        for index in range(count):
            self.untried[frame.first + index] = self.branching.children[end][index].second
        return True

    cdef inline void push(self, int end, int untried, double share) noexcept nogil:
        self.depth += 1
        cdef Frame* frame = &self.path[self.depth]
        frame.first = (frame - 1).first + (frame - 1).untried if self.depth else 0
        frame.end, frame.untried, frame.share, frame.whole = end, untried, share, True

    cdef inline void retreat(self) noexcept nogil:
        self.depth -= 1
        if self.depth >= 0:
            self.jobs.put_back(self.path[self.depth].tried)

    cdef int64_t makespan(self) noexcept nogil:
        """Of the complete sequence just placed: the two ends meet on some machine."""
        cdef int machine, last = self.kinds.machines - 1
        cdef int64_t longest = 0
        cdef Frame* leaf = &self.path[self.kinds.jobs]
        for machine in range(last + 1):
            longest = max(longest, leaf.free[FRONT][machine] + leaf.free[BACK][last - machine])
        return longest
