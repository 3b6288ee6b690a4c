"""Holds models in three objectives against their published fronts, beside pyaugmecon."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from model_runs import Model
from model_sets import LARGER_KIRLIK, kirlik, mavrotas
from models import HERE, Front, cell, run
from places import Place

WIDEST_GRID = 1000  # past this, pyaugmecon spends minutes on passing over grid points


def published(options: argparse.Namespace) -> Iterator[tuple[str, Model, Front]]:
    for path in sorted(options.kirlik.glob("*.dat"), key=lambda path: path.stat().st_size):
        if path.name not in LARGER_KIRLIK:
            yield path.stem, *kirlik(path)
    yield options.mavrotas.name, *mavrotas(options.mavrotas)


def with_grid(model: Model, front: Front) -> Model | None:
    """What pyaugmecon is told of the front. None if its grid would be too large."""
    others = list(zip(*front, strict=True))[1:]
    span = max(max(values) - min(values) for values in others)
    if len(others) == 1:
        return model._replace(span=span)
    nadir = [min(values) + span for values in others]
    return model._replace(span=span, nadir=nadir) if span <= WIDEST_GRID else None


def measure(name: str, model: Model, front: Front, peers: str) -> dict[str, str]:
    ours = run(sys.executable, "exactmo", model)
    if ours.front != front:
        sys.exit(f"{name}: the front is not the published one")
    row = {"Model": f"`{name}`", "Points": str(len(front)), "exactmo": f"{ours.seconds:.2f}"}
    if (told := with_grid(model, front)) is None:
        return row | {"pyaugmecon": "", "Ratio": ""}
    peer = run(peers, "pyaugmecon-glpk", told)
    return row | {"pyaugmecon": cell(peer, front), "Ratio": f"{peer.seconds / ours.seconds:.1f}"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python with pyaugmecon, beside GLPK")
    parser.add_argument("--kirlik", type=Path, required=True, help="a folder of .dat and EffSet_")
    parser.add_argument("--mavrotas", type=Path, required=True, help="the folder 3kp40")
    options = parser.parse_args()
    place = Place(HERE.parents[1] / "docs" / "benchmarks.md", "many")
    place.fill(measure(*case, options.peers) for case in published(options))


if __name__ == "__main__":
    main()
