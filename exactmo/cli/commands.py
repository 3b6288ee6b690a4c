"""The commands. Each gets the library call of its name, with the parsed flags already filled in.

It makes that call and maps the outcome to an exit code. Its docstring is the command's help: a
summary, a line that begins with ``Example:``, and the rest.
"""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from exactmo.cli.exits import Exit
from exactmo.cli.messages import say
from exactmo.core.errors import InputError
from exactmo.core.files import STDIN

if TYPE_CHECKING:
    from collections.abc import Callable

    from exactmo.core.front import Front
    from exactmo.decision.compromise import Choice
    from exactmo.decision.plan import Plan
    from exactmo.proofs.verification import Verification
    from exactmo.validation.assessment import Assessment
    from exactmo.validation.certificate import Certificate
    from exactmo.validation.study import Study


def plan(call: partial[Plan]) -> Exit:
    """Turn a table of orders into a plan: a workbook, or a page.

    Example: exactmo plan orders.xlsx --start-date 2027-01-07 --shifts 'Mon-Fri 08:00-16:00'
    --time-unit minutes -o plan.xlsx

    It is solve, choose and evaluate in one, and says how good the plan is proven to be. With
    -o plan.html, a click on a trade-off shows its Gantt chart and late jobs. Exit 3 means that the
    time limit stopped the proof, and exit 1 that every plan is vetoed; a plan is written all the
    same. Exit 1 with no plan means that the rules cannot all hold.
    """
    from exactmo.api.plan import NoPlanError

    path, thresholds = _one_file(call, "instance")
    try:
        result = call(instance=path, thresholds=thresholds)
    except NoPlanError as error:
        say("error", error)
        return Exit.NO if error.front.complete else Exit.PARTIAL
    return Exit.NO if result.choice.best is None else _exit(result.front)


def solve(call: partial[Front]) -> Exit:
    """Find the proven Pareto front of an instance.

    Example: exactmo solve ta001 --time-limit 5m -o front.json

    A run stopped by a limit (exit 3) or by Ctrl-C (exit 130) still gives the best front known,
    and says which of its points are proven. So does one that has reached its --gap (exit 0).
    Exit 1 means that no sequence meets a shop's rules.

    With several instances, -o names a folder that gets one JSON file for each, and those already
    finished there are skipped. --checkpoint is then a folder too, and --format is the summary's.
    """
    instances, paths = call.keywords["instance"], filter(None, call.keywords["output"].paths)
    if len(instances) > 1 or any(p.endswith(("/", os.sep)) or Path(p).is_dir() for p in paths):
        return _batch(call)
    return _exit(call(instance=instances[0]))


def _batch(call: partial[Front]) -> Exit:
    from exactmo.api.batch import BatchInterrupted
    from exactmo.api.destination import Destination
    from exactmo.reports.batch import batch_report
    from exactmo.reports.front import front_report

    if call.keywords["plot"] is not None:
        raise InputError("--plot draws one front; solve that instance alone")
    stdout = replace(call.keywords["output"], paths=[None])
    summary = Destination({"output": stdout, "format": call.keywords["format"]}, batch_report)
    try:
        fronts = cast("list[Front]", call(format=None))
        code = max(map(_exit, fronts))
    except BatchInterrupted as interruption:
        fronts, code = interruption.fronts, Exit.INTERRUPTED
    summary.save(fronts)
    if unsaved := [front for front in fronts if front.ending.unsaved]:
        for front in unsaved:
            stdout.deliver(front_report(front), None, "json")
        raise InputError("the fronts that could not be written went to standard output instead")
    return code


def _exit(front: Front) -> Exit:
    from exactmo.core.front import finished

    if front.complete and not front.points and front.instance.jobs is not None:
        return Exit.NO  # no sequence meets the rules
    return Exit.DONE if finished(front) else Exit.PARTIAL


def optimize(call: partial[Front]) -> Exit:
    """Prove the best schedule for one objective or a weighted sum.

    Example: exactmo optimize ta001 --minimize total-flowtime --at-most makespan=1300

    Exit 1 means that no schedule meets the caps. A run stopped by a limit (exit 3) or by Ctrl-C
    (exit 130) gives the best schedule known and a lower bound.
    """
    front = call()
    return Exit.NO if front.complete and not front.points else _exit(front)


def certify(call: partial[Certificate]) -> Exit:
    """Check claimed Pareto points, and list those that are missing.

    Example: exactmo certify ta001 my-points.txt

    Each claim is optimal, dominated, impossible, a mismatch with its sequence, or undecided. The
    set is certified (exit 0) if it is exactly the front, else refuted (exit 1), or undecided
    (exit 3) if a limit came first. A file that names its objectives sets their default.
    """
    return {"certified": Exit.DONE, "refuted": Exit.NO, "undecided": Exit.PARTIAL}[call().verdict]


def verify(call: partial[Verification]) -> Exit:
    """Check a proof, with a program that shares no code with the solver.

    Example: exactmo verify ta001 proof.json

    The proof comes from solve, optimize or certify with --proof. It is verified (exit 0), rejected
    (exit 1), or undecided (exit 3) if a limit came first. A file that is no proof gives exit 2.
    """
    return {"verified": Exit.DONE, "rejected": Exit.NO, "undecided": Exit.PARTIAL}[call().verdict]


def assess(call: partial[Assessment]) -> Exit:
    """Score the runs of heuristics against the exact front.

    Example: exactmo assess ta001 runs/mine runs/nsga2 --plot runs.png

    A point that beats a proven front, or that its sequence does not reach, is an error in its run
    (exit 1) and is not scored. If a limit stops the search, the best front found is the reference
    (exit 3).
    """
    assessment = call()
    stopped = call.keywords["reference"] is None and not assessment.reference.proven
    return Exit.NO if assessment.errors else Exit.PARTIAL if stopped else Exit.DONE


def compare(call: partial[Study]) -> Exit:
    """Rank and test many algorithms on many instances.

    Example: exactmo compare ta001 ta002 --runs 'data/{algorithm}/{instance}/FUN.*' -o study.tex

    Each run is scored as by assess, and a point that cannot be true gives exit 1. The time limit is
    for all references together; if it stops a search, the best front known is used (exit 3).
    CSV has a row for each run, and LaTeX the summaries and tests.
    """
    study = call()
    return Exit.NO if study.errors else Exit.PARTIAL if study.stopped else Exit.DONE


def approximate(call: partial[Front | list[Front]]) -> Exit:
    """Find a good front with a heuristic, proving nothing.

    Example: exactmo approximate ta051 --time-limit 10s -o front.json

    There may be three objectives. The same --seed and --evaluations give the same result every
    time. Ctrl-C (exit 130) gives what was found until then. Exit 3 means that no sequence was
    found that keeps the deadlines.
    """
    result = call()
    fronts = result if isinstance(result, list) else [result]
    return Exit.DONE if any(front.points for front in fronts) else Exit.PARTIAL


def choose(call: partial[Choice]) -> Exit:
    """Pick one schedule from a front.

    Example: exactmo choose front.json --weights 2,1 -o choice.json

    It is the closest to the ideal point or, with --thresholds, the most satisfying. Exits with 1
    if every point is vetoed. To get the timetable, add '-o choice.json' and run
    'exactmo evaluate INSTANCE choice.json'. A FRONT of - is standard input.
    """
    path, thresholds = _one_file(call, "front")
    choice = call(front=path, thresholds=thresholds)
    return Exit.NO if choice.best is None else Exit.DONE


def _one_file(call: partial[Any], argument: str) -> tuple[str, list[str]]:
    """One --thresholds may be followed by several entries, which arrive here as arguments."""
    words, thresholds = call.keywords[argument], call.keywords["thresholds"] or ()
    entries = [word for word in words if thresholds and "=" in word and "," in word]
    paths = [word for word in words if word not in entries]
    if len(paths) != 1:
        raise InputError(
            f"give one {argument}, not {len(paths)}; --weights takes commas, as in 2,1"
        )
    return paths[0], [*thresholds, *entries]


def evaluate(call: partial[object]) -> None:
    """Compute the objective values and timetable of a sequence.

    Example: exactmo evaluate ta001 choice.json --gantt gantt.png

    CSV, xlsx and JSON hold the start and end of each operation. A SEQUENCE of - is standard input.
    """
    from exactmo.api.evaluate import Words

    words = call.keywords["sequence"]
    # Among several words, - is a job's name.
    call(sequence=Words("-" if word == STDIN and words[1:] else word for word in words))


def show(call: partial[object]) -> None:
    """Tell how an instance file is read.

    Example: exactmo show orders.xlsx

    The JSON, CSV and xlsx outputs are instance files too, so this also converts between formats.
    """
    call()


def generate(call: partial[object]) -> None:
    """Make an instance, or give one due dates and weights.

    Example: exactmo generate --jobs 15 --machines 5 -o shop.csv

    Writes CSV. Due dates follow Daniels and Chambers: uniform between P(1 - T - R/2) and
    P(1 - T + R/2), where P is (jobs + machines - 1) times the mean processing time.
    """
    call()


def template(call: partial[None]) -> None:
    """Write a workbook to fill in with your orders.

    Example: exactmo template -o orders.xlsx

    It has an example, and a sheet that explains each column. It is read with no guess, so
    exactmo plan orders.xlsx --strict takes it.
    """
    call()


COMMANDS: dict[str, Callable[[partial[Any]], Exit | None]] = {
    command.__name__: command
    for command in (
        plan,
        solve,
        optimize,
        certify,
        verify,
        assess,
        compare,
        approximate,
        choose,
        evaluate,
        show,
        generate,
        template,
    )
}
