"""The reference fronts of a study: taken from a folder, or searched for and kept there."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from exactmo.api.batch import BatchInterrupted, file_stems, solve_batch
from exactmo.api.case import Case
from exactmo.api.read_front import stored_front
from exactmo.api.subject import ReferenceSubject, Subject
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front, finished
from exactmo.documents.text import about, listed
from exactmo.importers.points.by_instance import (
    THINNED,
    THINNED_NOTE,
    by_instance,
    reference_in,
    table_in,
)
from exactmo.importers.points.of_references import REFERENCE_EXTENSIONS
from exactmo.run.state import INTERRUPTED
from exactmo.solving import Settings
from exactmo.validation.assessment import Assessment
from exactmo.validation.reference import Standard, standard_from_file

_EXTENSIONS = (*REFERENCE_EXTENSIONS, ".txt", ".dat", ".points", ".csv", ".tsv")


@dataclass
class References:
    """Where each instance's reference comes from.

    Attributes:
        ours: where the folder has, or would have, our own fronts.
        files: by instance, the references that were in the folder.
        fronts: by instance, those that this call searched for.
    """

    folder: StrPath | None
    ours: list[Path] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)
    fronts: dict[str, Front] = field(default_factory=dict)
    interruption: BatchInterrupted | None = None

    @classmethod
    def kept_in(
        cls,
        folder: StrPath | None,
        subjects: Mapping[str, Subject],
        sources: Sequence[object],
        names: Mapping[str, str],
    ) -> References:
        """The references in a folder, which must not hold the instances' own ``sources``."""
        alone = {n: Path(s.path) for n, s in subjects.items() if isinstance(s, ReferenceSubject)}
        references = cls(folder, files=dict(alone))
        if folder is None or not os.path.lexists(folder):
            return references
        if not Path(folder).is_dir():
            return cls(None, files=_in_table(Path(folder), subjects) | alone)
        present = sorted(path for path in Path(folder).iterdir() if path.is_file())
        own = {Path(each).resolve() for each in sources if isinstance(each, str | os.PathLike)}
        own -= {path.resolve() for path in alone.values()}
        if any(path.resolve() in own for path in present):
            raise InputError(f"{os.fspath(folder)} holds instances; keep the references apart")
        instances = [name for name in subjects if name not in alone]
        for instance, stem in zip(instances, file_stems(instances), strict=True):
            references.ours.append(Path(folder, f"{stem}.json"))
            words = {word.casefold() for word, name in names.items() if name == instance}
            named = [path for path in present if path.stem.casefold() in words]
            if file := _kept(references.ours[-1], instance, named):
                references.files[instance] = file
        return references

    def search(
        self,
        subjects: Sequence[Subject],
        objectives: Sequence[str] | None,
        backend: str | None,
        settings: Settings,
    ) -> None:
        """For those that have no file, as one batch. The ``objectives`` are the flow shops'."""
        instances = (each.instance for each in subjects if not isinstance(each, ReferenceSubject))
        if not (wanted := [each for each in instances if each.source.name not in self.files]):
            return
        with TemporaryDirectory() if self.folder is None else nullcontext(self.folder) as folder:
            try:
                fronts = solve_batch(wanted, objectives, backend, settings, folder)
            except BatchInterrupted as interruption:
                self.interruption, fronts = interruption, interruption.fronts
        self.fronts = {front.instance.name: front for front in fronts}

    def standard(self, case: Case) -> Standard | None:
        """None if the instance has no file, and no search has found a point for it."""
        file, front = self.files.get(case.name), self.fronts.get(case.name)
        if not (source := file or front):
            return None
        # The flags for the runs' columns do not apply to a reference.
        reader = replace(case.reader, columns=None)
        subject = case.subject
        try:
            if isinstance(subject, ReferenceSubject):
                runs = reader.runs([subject.file])
            else:
                tables = reference_in(source, subject.loader)
                runs = reader.runs(tables)
                if any(THINNED in table.titles for table in tables):
                    reader.notes.append(f"{file}: {THINNED_NOTE}")
        except InputError as error:
            raise InputError(f"{error}; or give --references another folder") from None
        standard = standard_from_file(str(file or "the search"), runs, case.points, subject.scales)
        if front is None:
            return standard
        kept = None if self.folder is None else front.ending.file
        found = replace(standard.front, file=kept, proof="search" if standard.front.proof else None)
        return replace(standard, front=found)

    def is_stopped(self, name: str) -> bool:
        """Whether a limit stopped the search for this reference, now or when it was kept."""
        file = self.files.get(name)
        front = stored_front(file) if file and file in self.ours else self.fronts.get(name)
        return front is not None and front.status == "partial" and not finished(front)

    def hints(self, assessments: Mapping[str, Assessment]) -> Iterator[str]:
        if self.folder is None and self.fronts:
            yield "the references were not kept: --references FOLDER computes each only once"
        kept = (name for name, file in self.files.items() if file in self.ours)
        if any(name in assessments and not assessments[name].reference.proven for name in kept):
            yield (
                "kept references are used as they are, proven or not: 'exactmo solve INSTANCE... "
                f"-o {self.ours[0].parent}', with these objectives, searches on"
            )


def reference_called(name: object, folder: StrPath | None) -> Path | None:
    """The reference set in the folder that a bare name stands for, if it is no instance's."""
    if folder is None or not isinstance(name, str) or not Path(folder).is_dir():
        return None
    if os.path.lexists(name) or re.fullmatch(r"(?i)ta\d+", name):
        return None
    files = sorted(Path(folder).iterdir())
    return _only(name, [path for path in files if path.stem.casefold() == name.casefold()])


def _in_table(path: Path, names: Iterable[str]) -> dict[str, Path]:
    """The instances for which one table of many has rows."""
    with about(path):
        grid = table_in(path, None)
    if not (parts := {} if grid is None else by_instance(grid)):
        raise InputError(
            f"--references is a folder, or a table with a column 'instance'; {path} is neither"
        )
    return {name: path for name in names if name.casefold() in parts}


def _kept(ours: Path, name: str, named: Sequence[Path]) -> Path | None:
    """Our own front comes first. One that Ctrl-C cut short is to be searched further."""
    if ours.is_file():
        return None if stored_front(ours).ending.reason == INTERRUPTED else ours
    return _only(name, named)


def _only(name: str, named: Sequence[Path]) -> Path | None:
    found = [path for path in named if path.suffix.lower() in _EXTENSIONS]
    if len(found) > 1:
        raise InputError(f"{name} has several references, {listed(found)}; keep one")
    return found[0] if found else None
