"""A study's results as pandas data frames. The program `repro` does all the work."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from . import command
from .command import ReproError

if TYPE_CHECKING:
    from pandas import DataFrame

PathLike = Union[str, "os.PathLike[str]"]
Spec = Union[PathLike, Mapping[str, Any]]

SIGNATURE = "# Written by repro_harness, which may replace it.\n"


def run(spec: Spec, *, name: str = "python-study", **flags: Any) -> Study:
    """Runs a spec: a path, a bundled name, or a dict, which is saved as NAME.yaml.

    Flags are keywords, such as `out="results"`, `jobs=4`, `seed=2` or `set={"p": 0.3}`.
    """
    return perform("run", spec_file(spec, name), flags)


def compare(
    source: Spec | DataFrame,
    *,
    with_: Spec | DataFrame | None = None,
    name: str | None = None,
    **flags: Any,
) -> Study:
    """Compares the algorithms of a spec, or of a file or a data frame of runs. `with_` is `--with`."""
    out = flags.get("out") or "results"
    name = name or ("python-runs" if hasattr(source, "to_csv") else "python-study")
    if with_ is not None:
        flags["with"] = input_file(with_, f"{name}-added", out)
    return perform("compare", input_file(source, name, out), flags)


def tune(spec: Spec, *, name: str = "python-study", **flags: Any) -> Study:
    """Tunes an algorithm of a spec. The chosen values are in `study.folder / "tuned.yaml"`."""
    return perform("tune", spec_file(spec, name), flags)


def load(folder: PathLike) -> Study:
    """Opens the results of one study, and runs nothing."""
    return Study(folder)


class Study:
    """The results in a folder, as they were when it was opened."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        with command.output(["data", "--", str(folder)]) as file:
            contents = json.load(file)
        self.title: str = contents["title"]
        #: What a comparison or a tuning comes to.
        self.conclusions: list[str] = contents["conclusions"]
        #: The path of each picture, by its name.
        self.figures: dict[str, Path] = {
            own["name"]: self.folder / f"{own['name']}.png" for own in contents["figures"]
        }
        self.tables: Mapping[str, DataFrame] = Tables(self, contents["tables"])
        self._captions: list[dict[str, str]] = contents["figures"]
        # Frames are read when they are first used, and by then another run may have rewritten the folder.
        self._copy = Path(tempfile.mkdtemp(prefix="repro-study-"))
        weakref.finalize(self, shutil.rmtree, self._copy, ignore_errors=True)
        for name in ["index.json", *contents["files"]]:
            if (self.folder / name).is_file():
                shutil.copyfile(self.folder / name, self._copy / name)

    @cached_property
    def runs(self) -> DataFrame:
        """A row for each run, with its objective, gap and times."""
        return self._frame("runs")

    @cached_property
    def curves(self) -> DataFrame:
        """A row for each recorded improvement of a run: `work`, `seconds`, `best` and `gap`."""
        return self._frame("curves")

    @cached_property
    def solutions(self) -> DataFrame:
        """A row for each run that kept a solution."""
        frame = self._frame("solutions")
        return frame.assign(solution=frame["solution"].astype(object).map(json.loads))

    @cached_property
    def verdicts(self) -> DataFrame:
        """A row for each claim."""
        return self._frame("verdicts")

    def export(self, to: PathLike, **flags: Any) -> None:
        """Writes LaTeX tables and PDF figures for a manuscript, as `repro export` does."""
        with command.output(["export", *command.flags({"to": to, **flags}), "--", str(self.folder)]) as file:
            file.read()

    def _frame(self, name: str) -> DataFrame:
        try:
            import pandas
        except ImportError:
            raise ReproError("data frames need pandas: pip install pandas") from None
        try:
            with command.output(["data", "--", str(self._copy), name]) as file:
                types = dict.fromkeys(json.loads(file.readline())["text"], str)
                return pandas.read_csv(
                    file, dtype=types, keep_default_na=False, na_values=[""], float_precision="round_trip"
                )
        except ReproError as error:
            raise ReproError(str(error).replace(str(self._copy), str(self.folder))) from None

    def __repr__(self) -> str:
        return "\n".join([f"{self.title} ({self.folder})", *self.conclusions])

    def _repr_html_(self) -> str:
        parts = [
            f"<h3>{html.escape(self.title)}</h3>",
            *(f"<p>{html.escape(own)}</p>" for own in self.conclusions),
        ]
        if len(self.verdicts):
            parts.append(self.verdicts[["id", "claim", "verdict"]].to_html(index=False))
        for figure in self._captions:
            picture = base64.b64encode((self._copy / f"{figure['name']}.png").read_bytes()).decode()
            title, caption = html.escape(figure["title"]), html.escape(figure["caption"])
            parts.append(
                f'<img alt="{title}" width="720" src="data:image/png;base64,{picture}"><p>{caption}</p>'
            )
        return "\n".join(parts)


class Tables(Mapping[str, "DataFrame"]):
    """A study's tables by name."""

    def __init__(self, study: Study, names: list[str]) -> None:
        self._study, self._names = study, names

    def __getitem__(self, name: str) -> DataFrame:
        if name not in self._names:
            raise KeyError(f"there is no table {name!r}; the study has {', '.join(self._names)}")
        return self._study._frame(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"tables {self._names}"


def perform(verb: str, file: str, flags: Mapping[str, Any]) -> Study:
    return Study(command.perform([verb, *command.flags(flags), "--", file]))


def spec_file(spec: Spec, name: str) -> str:
    """A dict is saved in the current folder, so that its paths start there."""
    if isinstance(spec, (str, os.PathLike)):
        return os.fspath(spec)
    if not isinstance(spec, Mapping):
        raise ReproError(f"a spec is a path, a name or a dict, and not a {type(spec).__name__}")
    path = Path(f"{name}.yaml")
    if path.exists() and not path.read_bytes().startswith(SIGNATURE.encode()):
        raise ReproError(f"{path} is not from repro_harness, so it was not replaced: give another `name`")
    path.write_text(
        SIGNATURE + json.dumps(spec, indent=2, default=as_json, ensure_ascii=False), encoding="utf-8"
    )
    return str(path)


def as_json(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, range):
        return list(value)
    raise ReproError(f"a spec cannot hold a {type(value).__name__}")


def input_file(source: Spec | DataFrame, name: str, out: PathLike) -> str:
    """A data frame is saved below `out`. Its index counts as columns if it has names."""
    frame: Any = source
    if not hasattr(frame, "to_csv"):
        return spec_file(frame, name)
    has_labels = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    text = frame.to_csv(index=has_labels).encode()
    path = Path(out, "frames", hashlib.sha256(text).hexdigest()[:12], f"{name}.csv")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text)
    return str(path)
