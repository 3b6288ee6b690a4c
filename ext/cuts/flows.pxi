# Flow cuts for Python.

cdef extern from "flow_filter.h" nogil:
    struct Direction:
        int32_t weights[MOST_OBJECTIVES]
        int32_t flow[MOST_OBJECTIVES]

    cppclass NativeNetwork "Network":
        int jobs, machines, objectives, attributes, shift
        bint is_sum[MOST_OBJECTIVES]
        int due_attribute[MOST_OBJECTIVES]
        NativeNetwork()
        NativeNetwork(NativeShop, vector[Objective], int shift) except +
        int32_t attribute(int attribute, int job)

    cppclass Pools "std::vector<CutPool>":
        pass

    cppclass NativeSaved "SavedCuts":
        Pools cuts  # of another type, which `take_in` takes too
        void take_in(Pools) except +
        void fill(Pools, size_t most) except +

    cppclass NativeFlowFilter "FlowFilter"(NativeFilter):
        Pools pools
        NativeFlowFilter(NativeNetwork, vector[Direction]) except +

    cppclass Relaxation:
        Relaxation(NativeNetwork) except +
        vector[float] carried "mean.carried"
        void solve(Direction, vector[int], float* free, int steps, int* halt, int age) except +
        vector[float] values_of_all_jobs() except +

    cppclass Cut:
        vector[int32_t] carried, exits
        vector[int64_t] constants
        Cut(NativeNetwork, Direction, Relaxation) except +

    double step_effort "Relaxation::step_effort"(NativeNetwork, int rest)
    const size_t CAPACITY "CutPool::CAPACITY"


cdef Direction direction_of(weights_and_flow) except *:
    cdef Direction direction
    weights, flow = weights_and_flow
    direction.weights = [*weights, 0][:MOST_OBJECTIVES]
    direction.flow = [*flow, 0][:MOST_OBJECTIVES]
    return direction


@cython.final
cdef class Network(Problem):
    """The caller keeps to the limits in cut.h. `costs` has each objective's unweighted `Cost`."""
    cdef NativeNetwork net

    def __init__(self, reduced, costs, int shift):
        super().__init__(reduced, costs)
        self.net = NativeNetwork(self.shop, self.model.objectives, shift)

    def step_effort(self, int rest):
        return step_effort(self.net, rest)

    def cut(self, direction, vector[int] rest, vector[float] free, int steps):
        """For a proof file: `carried`, `exits` and `constants` of the cut for one label."""
        cdef int never = 0
        cdef unique_ptr[Relaxation] relaxation
        cdef unique_ptr[Cut] cut
        relaxation.reset(new Relaxation(self.net))
        relaxation.get().solve(direction_of(direction), rest, free.data(), steps, &never, 0)
        cut.reset(new Cut(self.net, direction_of(direction), relaxation.get()[0]))
        return cut.get().carried, cut.get().exits, cut.get().constants


@cython.final
cdef class FlowFilter(CutFilter):
    def __init__(self, Network network not None, directions):
        cdef vector[Direction] native
        for direction in directions:
            native.push_back(direction_of(direction))
        self.problem, self.filter = network, new NativeFlowFilter(network.net, native)

    def take(self, saved):
        """Fills its pools, with cuts for labels that have at least as many jobs left."""
        cdef size_t index
        for index in range(len(saved)):
            (<SavedFlows?>saved[index]).saved.fill(
                (<NativeFlowFilter*>self.filter).pools, CAPACITY * (index + 1) // len(saved)
            )


@cython.final
cdef class SavedFlows:
    cdef NativeSaved saved

    def __init__(self, filters):
        cdef FlowFilter each
        for each in filters:
            self.saved.take_in((<NativeFlowFilter*>each.filter).pools)

    def export(self):
        return written(self.saved)

    @staticmethod
    def restore(vector[string] exported):
        """All that several have exported."""
        cdef SavedFlows flows = SavedFlows(())
        cdef NativeSaved one
        for at in range(exported.size()):
            read(exported[at], one)
            flows.saved.take_in(one.cuts)
        return flows
