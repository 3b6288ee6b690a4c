"""Builds every ``ext/<folder>/<name>.pyx`` into the module ``exactmo._native.<name>``.

A module is made of its own folder, ``ext/common`` and ``ext/model``, and is compiled again only if
they change. On x86-64 it has two copies, one for AVX2 and one in ``without_avx2/``. Only the copy
that this processor would load is compiled.

Switches:
    EXACTMO_ALL_CPUS=1        compile both copies, as for a wheel that others will use
    EXACTMO_AVX2=0            act as if this processor lacked AVX2
    EXACTMO_MODULES=PATTERNS  compile only the modules whose names match one of them, or ``none``
    EXACTMO_SANITIZE=1        AddressSanitizer, UBSan, assertions and bounds checks
"""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import version
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE, WITHOUT_AVX2 = "exactmo._native", "exactmo._native.without_avx2"
SHARED = ["ext/common", "ext/model"]
SANITIZE = os.environ.get("EXACTMO_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
# auditwheel refuses a module that names no C library, and the cpu module calls none.
KEEP_LIBC = ["-Wl,--no-as-needed"] if sys.platform == "linux" else []
# It lets one wheel serve every Python, and compiles sooner. Free-threaded Pythons do not have it.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,  # plain methods compile faster; the next two keep their signatures
    "embedsignature": True,
    "embedsignature.format": "clinic",
}


def flags_for(compiler: str, avx2: bool) -> list[str]:
    if compiler == "msvc":
        return ["/std:c++17", "/permissive-", "/bigobj", *["/arch:AVX2"] * avx2]
    # Without fused multiply-add, a seed gives the same heuristic run on every processor.
    flags = ["-std=c++17", "-fno-wrapv", "-ffp-contract=off", "-fvisibility=hidden"]
    flags += ["-Wno-sign-compare"]
    flags += ["-O1", "-g", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS"] if SANITIZE else ["-O3", "-g0"]
    return flags + SANITIZERS + ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"] * avx2


def extension(package: str, source: Path) -> Extension:
    shared = SHARED[:1] if source.parent.name in ("checker", "cpu") else SHARED
    return Extension(
        f"{package}.{source.stem}",
        [source.as_posix()],
        language="c++",
        include_dirs=[source.parent.as_posix(), *shared],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
        extra_link_args=SANITIZERS + KEEP_LIBC,
    )


def sources_of(pattern: str) -> list[Path]:
    if sources := list(Path("ext").glob(f"*/{pattern}.pyx")):
        return sources
    raise SystemExit(f"EXACTMO_MODULES: no file matches ext/*/{pattern}.pyx")


def extensions() -> list[Extension]:
    patterns = os.environ.get("EXACTMO_MODULES", "").split() or ["*"]
    if patterns == ["none"]:
        return []
    sources = sorted({source for pattern in patterns for source in sources_of(pattern)})
    copies = [extension(package, each) for package in (PACKAGE, WITHOUT_AVX2) for each in sources]
    return [extension(PACKAGE, Path("ext/cpu/cpu.cpp")), *copies]


def package_of(module: Extension) -> str:
    return module.name.rpartition(".")[0]


def translate(source: Path, module: Extension) -> str:
    """The C++ for a Cython file. Cython runs as a process, so that several can run at once."""
    folder = Path("build/cython", module.name)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    # For a subfolder such as bounds/, "all_bounds.pxi" includes each file, so no list is kept.
    for parts in {part.parent for part in source.parent.glob("*/*.pxi")}:
        lines = [f'include "{parts.name}/{part.name}"\n' for part in sorted(parts.glob("*.pxi"))]
        (folder / f"all_{parts.name}.pxi").write_text("".join(lines))
    target = (folder / f"{source.stem}.cpp").as_posix()
    options = ["--cplus", "--module-name", f"{PACKAGE}.{source.stem}", "-o", target]
    options += [f"-I{path}" for path in (*module.include_dirs, folder)]
    options += [f"-X{name}={value}" for name, value in DIRECTIVES.items()]
    subprocess.run([sys.executable, "-m", "cython", *options, str(source)], check=True)
    return target


def fingerprint(module: Extension) -> str:
    """Of all that a module is made from. File times would miss a file that was put back."""
    files = sorted(path for folder in module.include_dirs for path in Path(folder).rglob("*.*"))
    contents = [(str(path), path.read_bytes()) for path in [Path("setup.py"), *files]]
    tools = [os.environ.get(name) for name in ("CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS")]
    made_from = contents, tools, version("Cython"), module.extra_compile_args
    return hashlib.sha256(repr(made_from).encode()).hexdigest()


class Build(build_ext):
    def build_extensions(self) -> None:
        self.everything, self.force = self.force, True
        cpu, *copies = self.extensions
        self.compile(cpu, avx2=False)
        packages = self.packages_to_build(cpu)
        self.extensions = [copy for copy in copies if package_of(copy) in packages]
        super().build_extensions()
        self.extensions.append(cpu)

    def for_x86_64(self) -> bool:
        return str(self.plat_name).endswith(("x86_64", "amd64"))

    def packages_to_build(self, cpu: Extension) -> list[str]:
        if os.environ.get("EXACTMO_ALL_CPUS") == "1":
            return [PACKAGE, WITHOUT_AVX2] if self.for_x86_64() else [PACKAGE]
        spec = spec_from_file_location(cpu.name, Path(self.get_ext_fullpath(cpu.name)).resolve())
        assert spec is not None
        lacks_avx2 = module_from_spec(spec).lacks_avx2() or os.environ.get("EXACTMO_AVX2") == "0"
        return [WITHOUT_AVX2 if lacks_avx2 else PACKAGE]

    def build_extension(self, ext: Extension) -> None:
        self.compile(ext, avx2=self.for_x86_64() and package_of(ext) == PACKAGE)

    def compile(self, module: Extension, avx2: bool) -> None:
        module.extra_compile_args = flags_for(self.compiler.compiler_type, avx2)
        stamp, current = Path(self.build_temp, f"{module.name}.stamp"), fingerprint(module)
        built = Path(self.get_ext_fullpath(module.name)).exists() and stamp.exists()
        if built and stamp.read_text() == current and not self.everything:
            return
        stamp.unlink(missing_ok=True)
        (source,) = map(Path, module.sources)
        if source.suffix == ".pyx":
            module.sources = [translate(source, module)]
        super().build_extension(module)
        stamp.write_text(current)

    def copy_extensions_to_source(self) -> None:
        """Each appears whole, since a running program may import it at any moment."""
        for module in self.extensions:
            target = Path(self.get_ext_filename(module.name))
            target.parent.mkdir(exist_ok=True)
            Path(shutil.copy(self.build_lib / target, f"{target}.part")).replace(target)


setup(
    ext_modules=extensions(),
    cmdclass={"build_ext": Build},
    options={
        "build_ext": {"parallel": str(os.cpu_count() or 1)},
        "bdist_wheel": {"py_limited_api": "cp311"} if STABLE_ABI else {},
    },
)
