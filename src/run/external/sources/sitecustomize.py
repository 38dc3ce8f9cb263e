"""Tells repro which modules a Python program loads. Python imports this file at its start.

Each module is reported before it runs, so the report is whole even if the program is killed.
"""

import os
import sys

# Importing `typing` would slow down the start of every run.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

REPORT = os.environ.get("REPRO_REPORT", os.devnull)
STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
# Covers coarse file times, and an edit while the module was being compiled.
MARGIN_SECONDS = 2

loaders = sys.modules["_frozen_importlib_external"]
reported: "set[str]" = set()


class Loaded(Warning):
    """Under -S, PYTHONWARNINGS names this class, which makes Python import this file."""


def installed_package(path: str) -> str:
    """The folder or file in site-packages that `path` belongs to, or an empty text."""
    parts = path.split(os.sep)
    for position, part in enumerate(parts):
        if part in ("site-packages", "dist-packages"):
            return os.sep.join(parts[: position + 2])
    return ""


def note(path: str, is_installed: bool = False) -> bool:
    """Reports a file, and says whether it is the user's own."""
    path = os.path.realpath(path) if ".." in path else os.path.abspath(path)
    package = path if is_installed else installed_package(path)
    if not package and path.startswith(STANDARD_LIBRARY):
        return False
    if package not in reported:
        reported.add(package or path)
        try:
            state = os.stat(path)
            entry = "{} {}\0".format("installed" if package else state.st_ctime_ns, package or path)
            if is_installed:
                entry += "installed Python " + sys.version.split()[0] + "\0"
            with open(REPORT, "ab") as report:
                report.write(os.fsencode(entry))
        except OSError:
            pass
    return not package


def has_old_bytecode(path: str) -> bool:
    """Python takes bytecode as current if its source has the same length and second as before."""
    bytecode = loaders.cache_from_source(path)
    try:
        if os.stat(bytecode).st_mtime <= os.stat(path).st_ctime + MARGIN_SECONDS:
            os.remove(bytecode)
    except OSError:
        return os.path.exists(bytecode)
    return False


def observe(kind: "Any", method: str) -> None:
    original = getattr(kind, method)

    def load(loader: "Any", *args: "Any", **keywords: "Any") -> "Any":
        path = os.fspath(loader.path)
        if note(path) and kind is loaders.SourceFileLoader and has_old_bytecode(path):
            return loader.source_to_code(loader.get_data(path), path)
        return original(loader, *args, **keywords)

    setattr(kind, method, load)


def observe_code_files() -> None:
    """`runpy` and an import from a zip file use no loader above, but they say that they open code."""
    streams: Any = sys.modules["_io"]
    original = streams.open_code

    def open_code(path: str) -> "Any":
        if not path.endswith(".pyc") and os.path.abspath(path) not in reported:
            note(path)
        return original(path)

    streams.open_code = vars(sys.modules.get("io", streams))["open_code"] = open_code


def run_hidden_sitecustomize() -> None:
    """This file hides one of the same name that the installation or the user may have."""
    own = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError as error:
        if error.name != __name__:
            raise
    finally:
        sys.modules[__name__] = own


sys.path[:] = [place for place in sys.path if place != os.path.dirname(__file__)]
observe(loaders.SourceFileLoader, "get_code")
observe(loaders.SourcelessFileLoader, "get_code")
observe(loaders.ExtensionFileLoader, "create_module")
if sys.version_info >= (3, 8):  # noqa: UP036
    observe_code_files()
for program, is_interpreter in [(sys.executable, True), (getattr(sys, "argv", [""])[0], False)]:
    if program and os.path.isfile(program):
        note(program, is_interpreter)
if not sys.flags.no_site:
    run_hidden_sitecustomize()
