"""Write noise as the Siena database lies on disk: a folder, EDF files and a list per patient."""

from datetime import datetime, timedelta
from pathlib import Path

import edfio
import numpy as np

root = Path(__file__).with_name("siena")
rng, rate, seconds = np.random.default_rng(0), 256, 180
time = np.arange(seconds * rate) / rate
for patient in ("PN00", "PN01", "PN03"):
    (root / patient).mkdir(parents=True, exist_ok=True)
    lines = [patient, "", f"Data Sampling Rate: {rate} Hz"]
    for number in (1, 2):
        # Midnight falls in the second file.
        start = datetime(2016, 1, 1, 21 + number, 59)
        onset = int(rng.integers(70, 120))
        rhythm = 80 * np.sin(2 * np.pi * 5 * time) * ((onset <= time) & (time < onset + 30))
        signals = [
            edfio.EdfSignal(
                rng.normal(0, 20, len(time)) + rhythm, rate, label=name, physical_dimension="uV"
            )
            for name in ("EEG F8", "EEG T4", "EKG EKG")
        ]
        name = f"{patient}-{number}.edf"
        edfio.Edf(signals, starttime=start.time()).write(root / patient / name)
        lines += ["", f"Seizure n {number}", f"File name: {name}"]
        for key, after in [
            ("Registration start", 0),
            ("Registration end", seconds),
            ("Seizure start", onset),
            ("Seizure end", onset + 30),
        ]:
            lines.append(f"{key} time: {start + timedelta(seconds=after):%H.%M.%S}")
    (root / patient / f"Seizures-list-{patient}.txt").write_text("\n".join(lines) + "\n")
