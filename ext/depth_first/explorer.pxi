# One thread's depth-first search, on an explicit stack so that it can pause and share its work.

from libcpp.algorithm cimport lower_bound, sort
from libcpp.utility cimport pair

ctypedef pair[double, type_t] Child  # an estimate of the size of its tree, and its type

cdef struct Frame:
    # A node on the path. Its depth is the number of jobs placed.
    int64_t* free[2]  # for each end and stage, how long the jobs placed there keep it busy
    vector[type_t] untried  # its other children; the last is tried first
    int end  # where they are placed
    type_t tried  # the child that the path goes through
    bint whole  # no part of its tree belongs to another explorer
    double share  # of the whole tree, for each child, if siblings were all of one size


cdef class Explorer:
    """Searches part of a tree of sequences. A subclass says which children are worth trying.

    Only one thread may use an explorer at a time.
    """

    cdef readonly int64_t nodes
    cdef readonly int64_t work  # roughly, how often a job was run through the machines
    cdef JobTypes types
    cdef Unplaced jobs
    cdef int depth  # of the deepest frame; -1 when idle
    cdef vector[Frame] path
    cdef vector[int64_t] free_times  # [depth][stage], for the end that grew last; zeros at depth 0
    cdef bint at_root  # the root is still to be expanded
    cdef vector[Child] children[2]  # of the node being expanded: the first `count` at each end
    cdef int count[2]

    def __init__(self, JobTypes types not None):
        self.types = types
        self.jobs = Unplaced(types)
        self.depth = -1
        self.path.resize(types.jobs + 1)
        self.free_times.resize((types.jobs + 1) * types.machines)
        self.children[FRONT].resize(types.count)
        self.children[BACK].resize(types.count)
        self.path[0].free[FRONT] = self.path[0].free[BACK] = self.free_times.data()

    @property
    def idle(self):
        return self.depth < 0 and not self.at_root

    def clear(self):
        """Drops the work in hand, but not what it has learned."""
        while self.depth >= 0:
            self.retreat()
        self.at_root = False

    @property
    def stack(self):
        """The work in hand: for each frame its end, share, type tried, and types still to try."""
        cdef Frame* frame
        frames = []
        for depth in range(self.depth + 1):
            frame = &self.path[depth]
            tried = frame.tried if depth < self.depth else 0
            frames.append((frame.end, frame.share, tried, frame.untried))
        return frames

    def resume(self, stack):
        """Takes on the ``stack`` of an explorer of this shop. An empty one is the whole tree."""
        self.clear()
        self.at_root = not stack
        for depth, (end, share, tried, untried) in enumerate(stack):
            placing, fits = depth < len(stack) - 1, depth < self.types.jobs and end in (FRONT, BACK)
            for type_ in [*untried, tried] if placing else untried:
                fits = fits and 0 <= type_ < self.types.count and self.jobs.copies[type_] > 0
            if not fits:
                raise ValueError("the stack is not of this shop")
            self.push(end, share, False).untried = untried
            if placing:
                self.place(tried)

    def split_off(self):
        """Gives up half of the shallowest untried children, as a stack; None if there are none.

        The deepest frame is kept, or the work could pass back and forth for ever.
        """
        above = []
        for depth, (end, share, tried, untried) in enumerate(self.stack[: self.depth]):
            self.path[depth].whole = False
            if untried:
                self.path[depth].untried.resize(len(untried) // 2)
                return [*above, (end, share, 0, untried[len(untried) // 2 :])]
            above.append((end, share, tried, []))

    cdef int expand(self, Frame* node) except -1 nogil:
        """Lists the children of the node just placed and returns ``branch``; or false to prune."""
        return False

    cdef bint wants(self, Frame* leaf) noexcept nogil:
        """Whether a complete sequence is worth returning."""
        return True

    cdef void note_searched(self, Frame* node) noexcept nogil:
        """This explorer alone has searched the node's whole tree."""

    cdef list next_sequence(self, int64_t work):
        """Searches on for about this much work, or until it can return the types of a sequence."""
        cdef int depth
        cdef bint met
        with nogil:
            met = self.search(self.work + work)
        if not met:
            return None
        ends = [], []
        for depth in range(self.types.jobs):
            ends[self.path[depth].end].append(self.path[depth].tried)
        return ends[FRONT] + ends[BACK][::-1]

    cdef int search(self, int64_t pause_at) except -1 nogil:
        cdef Frame* frame
        if self.at_root:
            self.at_root = False
            self.nodes += 1
            self.expand(&self.path[0])
        while self.depth >= 0 and self.work < pause_at:
            frame = &self.path[self.depth]
            if frame.untried.empty():
                if frame.whole:
                    self.note_searched(frame)
                self.retreat()
                continue
            self.nodes += 1
            self.place(frame.untried.back())
            frame.untried.pop_back()
            if self.jobs.lanes == 0:
                self.jobs.put_back(frame.tried)
                if self.wants(frame + 1):
                    return True
            elif not self.expand(frame + 1):
                self.jobs.put_back(frame.tried)
        return False

    cdef inline void place(self, type_t type_) noexcept nogil:
        """Places a job after the deepest frame, and sets the free times of the next."""
        cdef Frame* frame = &self.path[self.depth]
        cdef int64_t* after = &self.free_times[(self.depth + 1) * self.types.machines]
        self.types.models[frame.end].append(frame.free[frame.end], type_, after)
        frame[1].free[frame.end] = after
        frame[1].free[1 - frame.end] = frame.free[1 - frame.end]
        frame.tried = type_
        self.jobs.take(type_)

    cdef inline int branch(self, int end) except -1 nogil:
        """Pushes the node just placed, if it has children. The largest estimate is tried first."""
        cdef int index, count = self.count[end]
        cdef Child* children = self.children[end].data()
        if count == 0:
            return False
        cdef double share = self.path[self.depth].share if self.depth >= 0 else 1
        cdef Frame* frame = self.push(end, share / count, True)
        sort(children, children + count)
        for index in range(count):
            frame.untried.push_back(children[index].second)
        return True

    cdef inline Frame* push(self, int end, double share, bint whole) noexcept nogil:
        self.depth += 1
        cdef Frame* frame = &self.path[self.depth]
        frame.end, frame.share, frame.whole = end, share, whole
        frame.untried.clear()
        return frame

    cdef inline void retreat(self) noexcept nogil:
        self.depth -= 1
        if self.depth >= 0:
            self.jobs.put_back(self.path[self.depth].tried)
