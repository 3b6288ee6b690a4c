"""The native solver's tuning. No value here can make an answer wrong, only slower.

An *effort* is an estimate of the nanoseconds that something takes on one thread. It is counted and
not measured, so it is the same in every run.
"""

import math
import time
from typing import NamedTuple


class Clock:
    """The native solver's only source of time, on the scale of ``Control.deadline``."""

    def now(self) -> float:
        return time.monotonic()

    def until(self, deadline: float | None) -> float:
        return math.inf if deadline is None else deadline - self.now()


class PortfolioParameters(NamedTuple):
    """Shares of the time are relative to that of the exact engine with the smallest gap."""

    large_jobs: int = 23  # with fewer, tables are cheap and one exact pass is quick
    lagging_share: float = 1 / 8  # of any other exact engine
    makespan_share: float = 1 / 32  # while the bound on the makespan suffices for the gap
    urgent_makespan_share: float = 1 / 2  # while that bound limits the gap,
    urgent_makespan_seconds: float = 10  # but for no longer than this
    growth: float = 4  # of the work from one gap of the schedule to the next: one stride
    longest_leap: float = 4  # strides that may be taken at once to reach the final gap
    least_stride: float = 1 / 200  # as a share of the gap
    usable_time: float = 0.6  # the share of the time left that one gap may be planned to take
    cutoff_steps: int = 512  # of the staircase that follows a weighted sum's cutoff


class HeuristicParameters(NamedTuple):
    enabled: bool = True  # tests switch all heuristics off, since they would hide a false bound
    first_front_work: int = 1_500_000  # evaluations times machines: a few milliseconds at 20 jobs
    first_evaluations: int = 2_000  # before the first layer of a single pass
    single_pass_share: float = 0.06  # of the sweep's effort
    shares: tuple[float, float] = (0.1, 0.8)  # the least and the most in an anytime search
    notable_gain: float = 0.05  # of the proven gap: an improvement that earns the largest share
    least_gap: float = 0.04  # a smaller gap counts as this in ``notable_gain``
    shortest_turn: float = 0.02  # seconds
    effort_decay: float = 0.7  # a turn that finds nothing shortens the next by this factor,
    least_effort_factor: float = 0.25  # down to this
    least_late_share: float = 0.05  # to which that of the runs on lateness alone decays likewise
    late_effort: int = 100_000_000  # of such a run, for each thread
    least_dive_effort: int = 5_000_000  # a cheaper layer gets no dive
    dive_thinning: int = 3000  # a dive keeps one of this many labels,
    dive_widths: tuple[int, int] = (40, 20_000)  # within these limits
    narrowest_beam: int = 32
    beam_memory: float = 0.2  # of all the memory


class SweepParameters(NamedTuple):
    least_bits: int = 16  # tests choose a wider compiled module than the values need
    first_children: int = 1500  # of each layer, in the first pass of an anytime search
    overrun: int = 2  # times its foreseen width that a layer may reach before the margin rises
    final_overrun: int = 16  # the same, in the pass for the final gap
    late_overrun: int = 8  # and so many times more, if there is no deadline and the layers
    peak_growth: float = 2  # grow by less than this factor
    most_uncapped_jobs: int = 64  # a pass over more would never end unless its width is held
    sample_sizes: tuple[int, int] = (24, 2000)  # labels that foretell a layer: a 30th, within these
    undominated: float = 0.7  # the share of a sample's children that the whole layer would keep
    closing_layers: int = 3  # a narrowed pass still costs about as much as this many full layers
    least_threaded_effort: int = 500_000  # less would not pay for starting threads


class BoundParameters(NamedTuple):
    table_memory: float = 0.6  # the share of the memory that tables may take
    scratch_memory: float = 0.15  # the share kept for working space and the allocator's losses
    pays_at: float = 0.15  # a bound is built once the search's effort is this share of its own
    full_table_pays_at: float = 6  # the same, for a table over all machines instead of half
    supplement_haste: int = 10  # a supplement gains more than a table, so it is built sooner
    build_time: float = 0.5  # the share of the time left that building may take
    fair_trial: int = 5000  # labels that a filter must have tested before it is judged
    # A filter costs several times as much as making a label, so it must drop this share of them:
    least_dropped: float = 0.1
    least_dropped_beside_tables: float = 0.6
    most_family_sets: int = 1 << 16  # entries of the bound on changeovers between families
    walk_rounds: int = 200  # of subgradient ascent


class CutParameters(NamedTuple):
    # A layer that takes as long as n cuts gets sqrt(budget * n): each gains less than the last.
    budget: float = 2
    block_effort: float = 2.5  # times as much on a cluster, where a block sees only its new cuts
    advance: float = 0.3  # the share of a layer's cuts that is learnt from its first labels
    # Steps of the relaxation for one cut. A few accurate cuts prune more than many rough ones.
    steps: int = 20
    steps_per_job: int = 7
    most_steps: int = 400
    few_machines: int = 7  # on up to so many, cuts on flowtime make tables needless
    fewest_jobs: int = 18  # from so many jobs on
    table_delay: int = 25  # on more machines, a table must pay this many times over beside them


class PriceParameters(NamedTuple):
    """Prices are linear between *knots*, and are rounded to *steps* of time for the exact bound."""

    always: bool = False  # tests use prices even where flow cuts are better
    # The prices of the whole shop are refined in stages. Fine detail is worth several % of a gap.
    root_knots: tuple[int, ...] = (100, 250, 600, 1400)
    root_knots_per_job: int = 28
    root_iterations: int = 80  # of L-BFGS, and one more for each knot
    root_share: float = 1.0  # a stage may take this many times the effort of all layers so far
    steps_per_knot: int = 6
    # A cut that is learnt from a label. More iterations gain more than more knots do.
    knots: int = 90
    knots_per_job: int = 4
    iterations: int = 110
    steps: int = 1024
    least_effort: float = 1 / 8  # learning halves after a layer that gains little, down to this
    suffix_length: int = 4  # last jobs that are tried for a label which the cuts keep,
    suffixes: int = 200  # in at most so many ways
    capacity: int = 40  # cuts that a label is tested against
    memory_share: float = 0.1


class WalkParameters(NamedTuple):
    """A *softness* is a share of what one job costs another by delaying it."""

    cells_per_job: int = 6  # of the grid of time; with 3, a no-wait shop's bound is 12 % lower
    softness: float = 0.15
    hard_softness: float = 0.025  # for tardy jobs and maximum tardiness
    hardening: float = 0.9  # the factor for each round
    # The first round's stages: a multiple of the softness, and so many steps of L-BFGS.
    stages: tuple[tuple[float, int], ...] = ((64, 20), (14, 20), (3, 25), (0.7, 30))
    refinements: int = 2  # in each later round
    growth: float = 0.5  # of the contexts, in each refinement
    steps: int = 6  # after each
    postponements: tuple[int, int] = (5, 1)  # of a maximum's due dates: in the first round, later
    newton_share: float = 0.7  # of the step that would bring the walks' cost to zero
    postponed_steps: int = 50  # after each
    memory_share: float = 0.08
    shares: tuple[float, float] = (1, 1 / 32)  # while it may beat the best gap, and otherwise
    hope: float = 0.87  # the share of its own gap that a few more rounds may leave
    wide_gap: float = 0.08  # a smaller one is seldom beaten, unless the shop forces idle time
    stalls: int = 3  # rounds in a row without gain, after which it gives up


class SubshopParameters(NamedTuple):
    sizes: tuple[int, ...] = (12, 15, 17, 19, 20, 21, 22)  # jobs, besides the frozen ones
    choices: int = 4  # for each size: from as many jobs as that, and from ever more,
    widening: float = 1.3  # by this factor
    evaluations: int = 10_000  # by which a choice is judged
    most_numbers: int = 500_000  # times or setups: a subshop is made without a pause
    wide_gap: float = 0.3  # a smaller one is seldom beaten
    share: float = 0.5
    patience: float = 0.02  # seconds for which the other engines go first
    memory_share: float = 0.05


class TreeParameters(NamedTuple):
    """A unit of work costs about one evaluation by a heuristic; operations are that per machine."""

    first_work: int = 20_000  # of a turn, under a millisecond; turns then double
    longest_makespan_turn: int = 2**29  # operations: a second or two
    longest_suffix_turn: int = 2**25
    slice: int = 1_000_000  # operations between a thread's looks at the others: 1 to 3 ms
    cache: int = 16 * 2**20  # bytes for each tree and thread
    memory_share: float = 0.1  # for each depth-first engine beside a sweep
    first_margin: float = 0.9  # of the suffix search
    overrun: int = 4  # times its foreseen work that a margin may take before it is raised
    final_overrun: int = 16  # the same, for the final gap
    table_credit: float = 5e8  # effort towards the sweep's tables, for a second of suffix search


class ClusterParameters(NamedTuple):
    least_layer: float = 0.15  # seconds on one thread: a shorter layer stays on this machine
    block_overhead: float = 0.001  # seconds: a layer of t seconds gets sqrt(t / this) blocks,
    blocks_per_worker: int = 6  # but no more than so many for each worker,
    longest_block: float = 0.4  # unless each would then take more seconds than this
    fewest_blocks: int = 2
    samples_per_block: int = 16  # prefixes that the calling machine gets, at least
    planning_children: int = 128  # for each block: the sample by which a layer is divided,
    least_planning_children: int = 8192  # and at least so many in all
    local_seconds: float = 1.0  # for which a tree stays on this machine
    least_part: float = 0.1  # seconds: a smaller part of a tree would not pay for its transfer
    tree_turn: float = 3.0  # seconds, for a tree on the cluster and for a part on its worker
    tree_instalment: int = 10**7  # operations between a worker's looks at the run


class Parameters(NamedTuple):
    portfolio: PortfolioParameters = PortfolioParameters()
    heuristics: HeuristicParameters = HeuristicParameters()
    sweep: SweepParameters = SweepParameters()
    bounds: BoundParameters = BoundParameters()
    cuts: CutParameters = CutParameters()
    prices: PriceParameters = PriceParameters()
    walks: WalkParameters = WalkParameters()
    subshops: SubshopParameters = SubshopParameters()
    trees: TreeParameters = TreeParameters()
    cluster: ClusterParameters = ClusterParameters()
    clock: Clock = Clock()
