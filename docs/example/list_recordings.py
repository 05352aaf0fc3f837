"""Usage: list_recordings.py FOLDER SHEET

List every EDF file below a folder in a sheet. The start of a file's name is taken for its subject:
PN00 of Siena's PN00-1.edf, and aaaaaool of TUSZ's aaaaaool_s001_t000.edf.
"""

import csv
import re
import sys
from pathlib import Path

folder, sheet = map(Path, sys.argv[1:])
with sheet.open("w", encoding="utf-8", newline="") as file:
    writer = csv.writer(file)
    writer.writerow(["path", "subject"])
    for path in sorted(folder.absolute().rglob("*.[eE][dD][fF]")):
        writer.writerow([path, re.split(r"[-_]", path.stem)[0]])
