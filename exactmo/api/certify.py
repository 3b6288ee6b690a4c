"""``exactmo.certify``: whether some claimed points are the Pareto front."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Annotated, Any, Unpack

from exactmo.api.destination import Destination
from exactmo.api.proving import Proof, Proving
from exactmo.api.read import FileOptions, Objectives, ProblemArgument
from exactmo.api.read_model import ModelOptions
from exactmo.api.recall import recalled
from exactmo.api.subject import ReferenceSubject, subject_of
from exactmo.core.errors import InputError
from exactmo.core.front import Front, Interrupted
from exactmo.core.options import Argument, Option, public
from exactmo.flowshop.sequences import Decoding
from exactmo.importers.points.columns import Columns
from exactmo.importers.points.paths import source_files
from exactmo.importers.points.sources import PointSource, SequenceSource
from exactmo.reports.certificate import certificate_report
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import FrontOptions
from exactmo.solving import BackendName, Settings, prove
from exactmo.validation.certificate import Certificate, judge


def tolerance_of(options: Mapping[str, Any]) -> float:
    given = options.get("tolerance") or 0
    if not (isinstance(given, Real) and (given == 0 or 1e-15 <= float(given) <= 0.1)):
        raise InputError(f"--tolerance is a share from 1e-15 to 0.1, or 0; not {given!r}")
    return float(given)


class ColumnOptions(FrontOptions, FileOptions, ModelOptions, total=False):
    """Options of the calls that hold files of points against the front."""

    objectives: Objectives
    columns: Annotated[
        Columns,
        Option("A,B", "The columns that hold the objectives, by title or by number from 1."),
    ]
    numbering: Annotated[
        str | int | None,
        Option("names|0|1", "How sequences name jobs, where that is in doubt: names, 0 or 1."),
    ]
    decoding: Decoding
    tolerance: Annotated[
        float | None,
        Option("SHARE", "For rounded values: those this close, relatively, are equal. Try 1e-6."),
    ]


class PointOptions(ColumnOptions, total=False):
    """Further options of the calls that read points for a single instance."""

    sequences: Annotated[
        SequenceSource | None,
        Option(
            "FILE", "One sequence for each point in turn. Default for a FUN file: its VAR file."
        ),
    ]


class CertifyOptions(PointOptions, total=False):
    proof: Proof


class CertifyInterrupted(Interrupted):
    """Ctrl-C ended ``certify``; ``certificate`` holds the verdicts that it had reached."""

    def __init__(self, front: Front, certificate: Certificate) -> None:
        super().__init__(front)
        self.certificate = certificate


@public
def certify(
    instance: ProblemArgument,
    claims: Annotated[
        PointSource,
        Argument(
            "CLAIMS",
            "Points as bare columns, CSV, xlsx or JSON; or a folder of such files, as one set.",
        ),
    ],
    *,
    backend: BackendName = "native",
    **options: Unpack[CertifyOptions],
) -> Certificate:
    """A verdict on each claimed point, and the Pareto points that the claims miss.

    The front is proven afresh. No claim helps with that, except through a sequence that has been
    re-evaluated. A run that a limit stops decides what it can; after Ctrl-C it raises an
    ``Interrupted`` whose ``certificate`` does the same.

    ``claims`` may also be a ``Front`` or rows of values, and ``sequences`` a list. A file that
    names its objectives sets their default.
    """
    settings, tolerance = Settings.of(options), tolerance_of(options)
    sequences, columns = options.get("sequences"), options.get("columns")
    inputs = [instance, sequences, *source_files(claims)]
    with LimitedReading(settings.limits):
        options = recalled(options, instance, [claims, *inputs[2:]])
    destination = Destination(options, certificate_report, inputs)
    proving = Proving(options, settings)
    with LimitedReading(settings.limits):
        subject = subject_of(instance, backend, options)
        if isinstance(subject, ReferenceSubject):
            raise InputError(f"{instance} is a reference set, which proves nothing; use assess")
        files = subject.loader.load(claims, "claims", sequences)
        reader = subject.reader((files, columns))
        stated = reader.points(files)
        problem = subject.problem(settings.options["method"], proving)
    outcome = proving.run(partial(prove, problem, known=subject.known(stated)))
    certificate = judge(problem, outcome.ledger, stated, tolerance)
    certificate = replace(
        certificate, instance=reader.source, notes=tuple(reader.notes), stats=outcome.front.stats
    )
    if outcome.interrupted:
        raise CertifyInterrupted(outcome.front, destination.save(certificate))
    if certificate.verdict == "certified":
        return destination.save(certificate, outcome.proof)
    too_good = sum(claim.verdict == "impossible" for claim in certificate.claims)
    hint = subject.hint(stated, {p.values for p in outcome.front}, too_good)
    return destination.save(replace(certificate, hints=(hint,) if hint else ()), outcome.proof)
