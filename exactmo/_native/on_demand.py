"""Compiles a module on first use, in a checkout that ``scripts/exactmo`` has set up.

That script compiles only what a small front needs. Any other installation has every module, and
nothing here acts on it.
"""

import os
import signal
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_ROOT = _HERE.parents[1]
_finders: list["_Compiler"] = []


class _Compiler:
    """The last finder that an import asks, so it hears only of modules that are missing."""

    def __init__(self, path: Sequence[str]) -> None:
        self.path = path

    def missing(self) -> list[str]:
        names = (source.stem for source in _ROOT.glob("ext/*/*.pyx"))
        return sorted(name for name in names if not PathFinder.find_spec(name, self.path))

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.rpartition(".")
        if package != __package__ or not any(_ROOT.glob(f"ext/*/{module}.pyx")):
            return None
        _compile([module])
        return PathFinder.find_spec(name, self.path)


def _compile(modules: Sequence[str]) -> None:
    """The script lets one process compile at a time, and writes only to standard error."""
    import subprocess

    settings = os.environ | {"EXACTMO_VENV": sys.prefix}
    code = subprocess.run([_ROOT / "scripts/build", *modules], env=settings).returncode
    if code in (128 + signal.SIGINT, -signal.SIGINT):
        raise KeyboardInterrupt
    if code:
        raise ImportError(f"could not compile {', '.join(modules)}")
    PathFinder.invalidate_caches()


def enable(path: Sequence[str]) -> None:
    """``path`` is where imports look for the compiled modules."""
    stamp = Path(sys.prefix, "stamps/checkout")
    if stamp.is_file() and stamp.read_bytes() == os.fsencode(_ROOT):
        _finders.append(_Compiler(path))
        sys.meta_path += _finders


def compile_all() -> None:
    for finder in _finders:
        if missing := finder.missing():
            _compile(missing)
