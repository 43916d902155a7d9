"""Compiles the hot loops. Where that fails, the same files run interpreted, so the install goes on.

OWL_LITE_BUILD=checked turns bounds checks on. That build, and cibuildwheel's, stop if a module does not compile.
"""

import os
import threading
from contextlib import suppress
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

CHECKED = os.environ.get("OWL_LITE_BUILD") == "checked"
REQUIRED = CHECKED or "CIBUILDWHEEL" in os.environ
BUILD = "build/checked" if CHECKED else "build/fast"  # apart, or what one left would pass for up to date in the other
RUNTIME = "owl_lite_reasoner._cython"  # Cython's support code, of which each module would otherwise compile a copy
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "nonecheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,  # less code to compile
}
# Cython marks the code that sets a module up as "small". It is long and runs once, so GCC is told not to optimise it.
FLAGS = ["-O1", "-finline-small-functions", "-g0", "-w", '-DCYTHON_SMALL_CODE=__attribute__((cold, optimize("O0")))']
# -O2 takes nearly twice as long to compile, and pays only in the innermost loops over integers.
INNERMOST = {f"owl_lite_reasoner.{name}" for name in ("pools", "el.saturation", "tableau.graph", "tableau.agenda")}


def hot_modules() -> list[Extension]:
    """The modules that are typed for Cython, which each have a .pxd file beside them. The largest come first."""
    paths = [path.with_suffix(".py") for path in Path("owl_lite_reasoner").rglob("*.pxd")]
    paths.sort(key=lambda path: (-path.stat().st_size, path))
    return [Extension(".".join(path.with_suffix("").parts), [path.as_posix()], optional=not REQUIRED) for path in paths]


def tell_the_terminal(line: str) -> None:
    """pip shows nothing that a build prints, so this goes past it. A job in the background stays silent."""
    with suppress(OSError), open(os.open("/dev/tty", os.O_WRONLY), "w") as terminal:
        if os.tcgetpgrp(terminal.fileno()) == os.getpgrp():
            terminal.write(f"\n  {line}\n  ")


class Build(build_ext):
    """Compiles all modules or none, as they call each other in C."""

    translating = threading.Lock()  # Cython has global state
    failed = False

    def build_extensions(self) -> None:
        if os.name == "posix" and "bdist_wheel" in self.distribution.commands:
            tell_the_terminal(f"owl-lite is compiling {len(self.extensions)} modules, which can take a minute or two.")
        super().build_extensions()
        if self.failed:
            self.warn("the hot loops could not be compiled, so they will run interpreted")
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)

    def build_extension(self, extension: Extension) -> None:
        """A module is translated to C when its turn comes, while the other cores compile."""
        from Cython.Build import cythonize

        with self.translating:
            if self.failed:
                return
            [translated] = cythonize(
                [extension], build_dir=BUILD, compiler_directives=DIRECTIVES, shared_utility_qualified_name=RUNTIME
            )
        extension.sources = translated.sources
        if self.compiler.compiler_type != "msvc":
            extension.extra_compile_args = FLAGS + ["-O2"] * (extension.name in INNERMOST and not CHECKED)
        try:
            super().build_extension(extension)
        except (BaseError, CCompilerError):
            self.failed = True
            raise


setup(
    ext_modules=[Extension(RUNTIME, [], optional=not REQUIRED), *hot_modules()],
    cmdclass={"build_ext": Build},
    options={"build": {"build_base": BUILD, "parallel": os.cpu_count()}},
)
