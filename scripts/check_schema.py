"""Checks specs against the JSON Schema, as an editor would."""

import argparse
import json
import sys
from pathlib import Path

import jsonschema
import yaml


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("schema", type=Path)
    parser.add_argument("specs", type=Path, nargs="+", help="specs that the schema must accept")
    parser.add_argument("--accepted", type=Path, help="more of those, one on each line")
    parser.add_argument("--refused", type=Path, help="specs that it must refuse, one on each line")
    arguments = parser.parse_intermixed_args()

    validator = jsonschema.Draft7Validator(json.loads(arguments.schema.read_text()))
    validator.check_schema(validator.schema)
    good = {str(path): path.read_text() for path in arguments.specs} | one_line_specs(arguments.accepted)
    bad = one_line_specs(arguments.refused)
    errors = [
        f"{place}: {error.json_path}: {error.message}"
        for place, text in good.items()
        for error in validator.iter_errors(parse(text))
    ]
    errors += [f"{place}: accepted: {text}" for place, text in bad.items() if validator.is_valid(parse(text))]
    print(*errors, f"{len(good)} good specs, {len(bad)} bad specs, {len(errors)} errors", sep="\n")
    return 1 if errors else 0


def one_line_specs(path: Path | None) -> dict[str, str]:
    """Each line that is not blank or a comment, by its place."""
    lines = enumerate(path.read_text().splitlines() if path else [], start=1)
    return {f"{path}:{number}": line for number, line in lines if line and not line.startswith("#")}


def parse(text: str) -> object:
    # The base loader leaves every scalar as text: PyYAML's own typing is YAML 1.1, where `on` is true.
    return typed(yaml.load(text, yaml.BaseLoader))


def typed(node: object) -> object:
    """Resolves merge keys, and reads scalars as JSON where they are JSON."""
    if isinstance(node, list):
        return [typed(item) for item in node]
    if isinstance(node, dict):
        entries = {key: typed(value) for key, value in node.items()}
        inherited = entries.pop("<<", [])
        for parent in inherited if isinstance(inherited, list) else [inherited]:
            if isinstance(parent, dict):
                entries = {**parent, **entries}
        return entries
    try:
        return json.loads(str(node))
    except ValueError:
        return node


if __name__ == "__main__":
    sys.exit(main())
