"""Usage: check.py INSTANCE SOLUTION"""

import sys
from pathlib import Path

from items import read

capacity, items = read(sys.argv[1])
chosen = [items[number] for number in {int(word) for word in Path(sys.argv[2]).read_text().split()}]
if sum(weight for weight, _ in chosen) > capacity:
    print("infeasible: too heavy")
else:
    print(sum(profit for _, profit in chosen))
