"""Finds the program `repro` and runs it."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

#: A line of stderr that starts with this is a fact in JSON, and no message.
EVENT = "\x1e"


class ReproError(Exception):
    """`repro` refused its input or could not finish. The text is its own message."""


def binary() -> str:
    """The program beside this Python, or else the one on the PATH."""
    folders = [os.path.dirname(sys.executable), sysconfig.get_path("scripts"), os.environ.get("PATH", "")]
    found = shutil.which("repro", path=os.pathsep.join(folders))
    if found is None:
        raise ReproError("the program `repro` is neither beside this Python nor on the PATH")
    return found


def flags(options: Mapping[str, Any]) -> list[str]:
    """`time_limit=5` is `--time-limit=5`. A list repeats its flag, and a dict gives `KEY=VALUE` each time."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={own}" for key, own in value.items()]
        elif isinstance(value, (list, tuple)):
            words += [f"{flag}={own}" for own in value]
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words


def without_colours() -> dict[str, str]:
    """The environment. A notebook forces colours, which would hide the word that marks an error."""
    return {**os.environ, "NO_COLOR": "1", "CLICOLOR_FORCE": "0"}


def perform(words: list[str]) -> str:
    """Runs a command that writes results, shows its progress and warnings, and returns their folder."""
    with subprocess.Popen(
        [binary(), *words],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env={**without_colours(), "REPRO_EVENTS": "1"},
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stderr is not None
        try:
            folder, error = follow(process.stderr)
        except BaseException:
            # A notebook's interrupt reaches only Python. On this signal, repro ends its solvers.
            process.send_signal(signal.SIGINT)
            process.communicate()
            raise
    if folder is None:
        raise ReproError(error.strip() or f"repro ended with status {process.returncode}")
    if error:
        print("warning:", error.strip(), file=sys.stderr)
    return folder


def follow(lines: IO[str]) -> tuple[str | None, str]:
    """Passes messages on until the stream ends. Returns the folder and the error, if there were any."""
    folder, error, progress = None, "", ""
    for line in lines:
        if line.startswith(EVENT):
            event = json.loads(line[1:])
            folder = event.get("folder", folder)
            if event.get("runs"):
                progress = f"\r{event['done']} of {event['runs']} runs"
                print(progress, end="", file=sys.stderr, flush=True)
        elif error or line.startswith("error: "):
            error += line.removeprefix("error: ")
        else:
            print("\n" * bool(progress) + line, end="", file=sys.stderr)
            progress = ""
    return folder, error


@contextmanager
def output(words: list[str]) -> Iterator[IO[bytes]]:
    """The stdout of a command, to be read while the command still writes it."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(
            [binary(), *words], stdout=subprocess.PIPE, stderr=errors, env=without_colours()
        )
        assert process.stdout is not None
        try:
            yield process.stdout
        finally:
            process.communicate()
            # Its error explains why its output could not be read.
            if process.returncode != 0:
                errors.seek(0)
                raise ReproError(errors.read().decode(errors="replace").removeprefix("error: ").strip())
