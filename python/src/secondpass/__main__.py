"""python -m secondpass is the secondpass command."""

import os
import sys

from secondpass._program import find_program

if __name__ == "__main__":
    os.execv(find_program(), ["secondpass", *sys.argv[1:]])
