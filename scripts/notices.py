"""Prints the licences of all that the program embeds: its crates, its font and its data."""

from __future__ import annotations

import json
import subprocess
from collections import defaultdict
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
NAMES = ("licen", "copying", "notice", "unlicense")


def cargo(*words: str) -> str:
    return subprocess.run(
        ["cargo", *words], cwd=PROJECT, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def main() -> None:
    tree = cargo("tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = next(line[6:] for line in cargo("-vV").splitlines() if line.startswith("host: "))
    packages = json.loads(cargo("metadata", "--locked", "--format-version", "1", "--filter-platform", host))
    crates_by_text = defaultdict(list)
    print("This program includes the following crates.\n")
    for package in packages["packages"]:
        if package["source"] and (package["name"], "v" + package["version"]) in linked:
            print(f"{package['name']} {package['version']}: {package['license']}")
            for file in sorted(Path(package["manifest_path"]).parent.rglob("*")):
                if file.is_file() and file.name.lower().startswith(NAMES):
                    crates_by_text[file.read_text(errors="replace").strip()].append(package["name"])
    for text, crates in crates_by_text.items():
        print(f"\n\n==== From {', '.join(dict.fromkeys(crates))}\n\n{text}")
    for credits in sorted((PROJECT / "data").glob("*/README.md")):
        print(f"\n\n==== The bundled data of {credits.parent.name}\n\n{credits.read_text()}")


if __name__ == "__main__":
    main()
