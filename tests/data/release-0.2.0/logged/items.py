"""Reads a capacity, and then a weight and a profit on each line."""

from pathlib import Path


def read(path: str) -> tuple[int, list[list[int]]]:
    first, *items = [[int(word) for word in line.split()] for line in Path(path).read_text().splitlines()]
    return first[0], items
