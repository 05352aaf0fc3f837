"""Write noise in place of the eight recordings that recordings.csv names."""

from pathlib import Path

import numpy as np

folder = Path(__file__).with_name("signals")
folder.mkdir(exist_ok=True)
rng = np.random.default_rng(0)
for group, microvolts in (("control", 8), ("patient", 20)):
    for number in range(1, 5):
        signals = rng.normal(0, microvolts, (24 * 256, 2))
        path = folder / f"{group}-{number}.csv"
        np.savetxt(path, signals, "%.2f", ",", header="Fp1 (uV),O1 (uV)", comments="")
