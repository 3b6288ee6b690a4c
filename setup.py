"""Builds every ``ext/<folder>/<name>.pyx`` into the module ``exactmo._native.<name>``.

A module whose name ends in ``_avx2`` is compiled for AVX2 on x86-64. It is imported only on a CPU
that has those instructions, so one wheel runs anywhere.

Switches, for developers:
    EXACTMO_MODULES=PATTERN  build only the modules whose names match
    EXACTMO_SANITIZE=1       AddressSanitizer, UBSan, assertions and bounds checks
"""

import os
import platform
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("EXACTMO_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]


def extension(source: Path) -> Extension:
    flags = ["-std=c++17", "-fstrict-overflow", "-Wno-sign-compare"]
    flags += ["-O1", "-g", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS"] if SANITIZE else ["-O3", "-g0"]
    if source.stem.endswith("_avx2") and platform.machine().lower() in {"x86_64", "amd64"}:
        flags += AVX2
    sanitizers = SANITIZERS if SANITIZE else []
    return Extension(
        f"exactmo._native.{source.stem}",
        [source.as_posix()],
        language="c++",
        include_dirs=[source.parent.as_posix()],
        depends=[header.as_posix() for header in source.parent.glob("*.h")],
        extra_compile_args=flags + sanitizers,
        extra_link_args=sanitizers,
    )


sources = sorted(Path("ext").glob(f"*/{os.environ.get('EXACTMO_MODULES', '*')}.pyx"))
setup(
    ext_modules=cythonize(
        [extension(source) for source in sources],
        build_dir="build/sanitized" if SANITIZE else "build/cython",
        include_path=sorted({source.parent.as_posix() for source in sources}),
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": str(os.cpu_count() or 1)}},
)
