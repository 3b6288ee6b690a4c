"""``exactmo.solve`` on several instances, with one JSON file for each in a folder."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from operator import le
from pathlib import Path

from exactmo.api.read_front import stored_front
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath, check_writable
from exactmo.core.front import GAP_REACHED, Front, Interrupted, Point, finished
from exactmo.core.scale import turned
from exactmo.flowshop.instance import Instance, choose_objectives
from exactmo.reports.front import front_report
from exactmo.solving import Settings
from exactmo.solving.batch import NOT_STARTED, BatchEntry, Solvable, solve_entries


class BatchInterrupted(Interrupted):
    """``fronts`` has one front for each instance; ``front`` is the first that is unfinished."""

    def __init__(self, fronts: list[Front]) -> None:
        super().__init__(next((front for front in fronts if not finished(front)), fronts[0]))
        self.fronts = fronts


def solve_batch(
    instances: Sequence[Solvable],
    objectives: str | Sequence[str] | None,
    backend: str | None,
    settings: Settings,
    output: StrPath | None,
) -> list[Front]:
    """Each front's ending has its ``file`` or is ``unsaved``, and tells if it was ``skipped``."""
    if not output:
        raise InputError("several instances need an output folder (-o FOLDER) for their fronts")
    saves = settings.options["checkpoint"]
    if saves is not None and settings.options["scheduler"] is not None:
        raise InputError("a batch on a cluster keeps no checkpoints; its output folder resumes it")
    entries: dict[Path, BatchEntry] = {}
    for instance, stem in zip(
        instances, file_stems(each.source.name for each in instances), strict=True
    ):
        checkpoint = Path(saves, f"{stem}.checkpoint") if saves else None
        chosen = choose_objectives(instance, objectives) if isinstance(instance, Instance) else ()
        entries[Path(output, f"{stem}.json")] = BatchEntry(instance, chosen, backend, checkpoint)
    for folder in filter(None, (output, saves)):
        _make_folder(Path(folder))
    paths = {entry: path for path, entry in entries.items()}
    proven = {entry for entry, path in paths.items() if _take_over(entry, path, settings)}

    def keep(entry: BatchEntry, front: Front) -> Front:
        if not front.complete:
            front = _with_earlier_proof(front, entry.front, entry in proven)
        if front.complete or entry not in proven:
            try:
                front_report(front).save(paths[entry], "json")
            except OSError as error:
                warn(f"cannot write {paths[entry]}: {error.strerror}")
                return front.ended(unsaved=True)
        elif _schedules(front) > _schedules(entry.front):
            warn(f"{paths[entry]} keeps its complete front, without the schedules that were added")
        return front.ended(file=str(paths[entry]))

    interrupted = solve_entries([e for e in paths if not finished(e.front)], settings, keep)
    fronts = [entry.front for entry in paths]
    if interrupted:
        raise BatchInterrupted(fronts)
    return fronts


def _with_earlier_proof(front: Front, earlier: Front, was_complete: bool) -> Front:
    """A run starts from the earlier run's sequences, but not from its bounds.

    If those were better, they still hold: the points have only improved, so the earlier open boxes
    still cover every unknown Pareto point, and the earlier gap still bounds the true one.
    """
    gap, reached = 0.0 if was_complete else earlier.ending.gap, front.ending.gap
    if not isinstance(gap, int | float) or reached is None or gap > reached:
        return front
    known = {point.values: point for point in earlier}
    beaten = known.keys() - {point.values for point in front}
    turn = partial(turned, front.ending.maximized)
    for old in beaten:  # a file that its own sequences or this run contradict proves nothing
        if known[old].proven or not any(all(map(le, turn(new.values), turn(old))) for new in front):
            return front
    points = tuple(_better_known(point, known.get(point.values, point)) for point in front)
    boxes = earlier.open_boxes if gap < reached else front.open_boxes
    return replace(front, points=points, open_boxes=boxes).ended(gap=gap)


def _schedules(front: Front) -> int:
    return sum(len(point.sequences) for point in front)


def _better_known(point: Point, earlier: Point) -> Point:
    listed = max(point, earlier, key=lambda each: len(each.sequences))
    supported = earlier.supported if point.supported is None else point.supported
    return replace(listed, proven=point.proven or earlier.proven, supported=supported)


def file_stems(names: Iterable[str]) -> list[str]:
    """File names from the instances' names, distinct even where case does not count."""
    stems = [re.sub(r"[^\w.+-]|^\.", "_", name)[:100] or "_" for name in names]
    seen = set()
    for stem in stems:
        if stem.lower() in seen:
            raise InputError(f"two instances would both be written to {stem}.json; rename one")
        seen.add(stem.lower())
    return stems


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None


def _take_over(entry: BatchEntry, path: Path, settings: Settings) -> bool:
    """Starts from what an earlier batch wrote, and tells whether that is a complete front."""
    if not path.exists():
        check_writable(path)
        return False
    front = stored_front(path)
    ours = (front.instance.sha256, front.objectives) == (
        entry.front.instance.sha256,
        entry.front.objectives,
    )
    if not ours or front.ending.optimum:
        raise InputError(
            f"{path} holds the result of another instance or other objectives; "
            "remove it or use another folder"
        )
    reason, gap = front.ending.reason, front.ending.gap
    if front.complete and _lists_enough(front, settings.schedule_cap):
        entry.front = front.ended(file=str(path), skipped=True)
    elif settings.gap and isinstance(gap, int | float) and gap <= float(settings.gap):
        entry.front = front.ended(reason=GAP_REACHED, file=str(path), skipped=True)
    else:
        check_writable(path)
        # The earlier run may have reached its gap, but not the one that is asked for now.
        reason = NOT_STARTED if reason == GAP_REACHED else reason
        entry.front = replace(front, status="partial").ended(reason=reason, file=str(path))
    return front.complete


def _lists_enough(front: Front, cap: int | None) -> bool:
    return cap is None or (
        front.ending.max_schedules is not None
        and all(len(point.sequences) >= cap for point in front if point.truncated)
    )
