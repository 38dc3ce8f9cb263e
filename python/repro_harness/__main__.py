"""`python -m repro_harness` is the command `repro`, even if another program has that name."""

import os
import sys

from .command import ReproError, binary

if __name__ == "__main__":
    try:
        os.execv(binary(), ["repro", *sys.argv[1:]])
    except ReproError as error:
        sys.exit(f"error: {error}")
