"""``exactmo.verify``: whether a proof file proves what it states."""

import os
from typing import Annotated, Unpack

from exactmo.api.destination import Destination
from exactmo.api.read import FileOptions, InstanceArgument, load
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.options import Argument, public
from exactmo.documents.text import about, read_text
from exactmo.proofs.checking import check_proof
from exactmo.proofs.verification import Verification
from exactmo.proofs.watch import Watch
from exactmo.reports.verification import verification_report
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import LimitOptions, ProgressOptions, Settings


class VerifyOptions(ProgressOptions, LimitOptions, FileOptions, total=False):
    pass


@public
def verify(
    instance: InstanceArgument,
    file: Annotated[StrPath, Argument("FILE", "A proof, as --proof writes it.")],
    **options: Unpack[VerifyOptions],
) -> Verification:
    """Checks a proof with a small program that shares no code with the solver.

    The result says what is proven, or the first thing that fails. A limit leaves it undecided. A
    file that is no proof raises ``InputError``.
    """
    watch = Watch(Settings.of(options), "checking")
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a proof is given by its path, not as {type(file).__name__}")
    destination = Destination(options, verification_report, [instance, file])
    with LimitedReading(watch.limits):
        instance = load(instance, options)
    with about(os.fspath(file)):
        verification = check_proof(instance, read_text(file), watch)
    return destination.save(verification)
