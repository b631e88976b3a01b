"""python -m benchmarks.country STATIONS FOLDER"""

import sys
from pathlib import Path

from benchmarks.country import generate

generate(int(sys.argv[1])).save(Path(sys.argv[2]))
