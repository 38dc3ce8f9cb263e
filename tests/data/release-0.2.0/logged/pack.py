"""Usage: pack.py INSTANCE SOLUTION SEED TRIES LOG. It packs the items in random orders."""

import random
import sys
from pathlib import Path

from items import read

capacity, items = read(sys.argv[1])
rng, best = random.Random(int(sys.argv[3])), -1
for attempt in range(1, int(sys.argv[4]) + 1):
    room, profit, chosen = capacity, 0, []
    for number in sorted(range(len(items)), key=lambda _: rng.random()):
        if items[number][0] <= room:
            room -= items[number][0]
            profit += items[number][1]
            chosen.append(number)
    if profit > best:
        best = profit
        Path(sys.argv[2]).write_text(" ".join(map(str, chosen)))
    print(f"try {attempt} profit {best}")
with open(sys.argv[5], "a") as log:
    print(f"seed {sys.argv[3]}: {best}", file=log)
