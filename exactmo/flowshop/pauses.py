"""Work pauses while its machine is down, and a lag runs on while the whole shop is closed."""

from bisect import bisect_left, bisect_right
from operator import itemgetter

Spans = tuple[tuple[int, int], ...]


def finish(stops: Spans, start: int, work: int) -> int:
    """When work is done that may begin at ``start``. The stops are half-open, sorted and apart."""
    end = start + work
    for at in range(bisect_right(stops, start, key=itemgetter(1)), len(stops) if work else 0):
        begin, resume = stops[at]
        if end <= begin:
            break
        end += resume - max(start, begin)
    return end


def begin(stops: Spans, start: int, work: int) -> int:
    """When that work really begins. Work of no length does not wait."""
    return finish(stops, start, 1) - 1 if stops and work else start


def lag_end(breaks: Spans, start: int, lag: int, work_follows: bool) -> int:
    """In working time, in which each of the sorted ``(at, length)`` breaks takes none.

    A lag that ends within a break ends at ``at`` if work follows, as that waits for the shop to
    open. Otherwise it ends one unit later, since ``at`` also stands for the break's beginning.
    """
    end = start + lag
    for at, length in breaks[bisect_left(breaks, start, key=itemgetter(0)) :]:
        if end <= at:
            break
        end = max(end - length, at + (not work_follows))
    return end
