"""MNE on the sample's right auditory average: inverse.py SAMPLE sphere|bem|dspm|eloreta FILE.npy START END [RUNS].

Dipole fits leave positions and fits in FILE. Imaging methods read source points from it and leave their image there.
"""

import json
import sys
import time
from pathlib import Path

import mne
import numpy as np
import numpy.typing as npt

mne.set_log_level("error")
folder, job, file = Path(sys.argv[1]), sys.argv[2], sys.argv[3]
noise = mne.read_cov(folder / "sample-cov.fif")
evoked = mne.read_evokeds(folder / "sample-ave.fif.gz", "Right Auditory", baseline=(None, 0))
evoked.crop(float(sys.argv[4]), float(sys.argv[5]))
evoked.pick(mne.pick_types(evoked.info, meg=True, eeg=job == "bem", exclude=noise["bads"]))
if job == "bem":
    head = mne.make_bem_solution(mne.read_bem_surfaces(folder / "bem" / "sample-1280-1280-1280-bem.fif"))
else:
    head = mne.make_sphere_model((0.0, 0.0, 0.04), None)

if job in ("sphere", "bem"):

    def solve() -> npt.NDArray[np.float64]:
        trans = str(folder / "sample-trans.fif") if job == "bem" else None
        dipole, _ = mne.fit_dipole(evoked, noise, head, trans)
        return np.asarray(np.column_stack([dipole.pos, dipole.gof / 100]))

else:
    points = np.load(file)
    sources = mne.setup_volume_source_space(pos={"rr": points, "nn": np.tile([0.0, 0.0, 1.0], (len(points), 1))})
    forward = mne.make_forward_solution(evoked.info, None, sources, head)
    method = {"dspm": "dSPM", "eloreta": "eLORETA"}[job]

    def solve() -> npt.NDArray[np.float64]:
        operator = mne.minimum_norm.make_inverse_operator(evoked.info, forward, noise, loose=1.0, depth=None)
        return np.asarray(mne.minimum_norm.apply_inverse(evoked, operator, 1 / 9, method).data)


times = []
for _ in range(int(sys.argv[6]) if len(sys.argv) > 6 else 1):
    start = time.perf_counter()
    result = solve()
    times.append(time.perf_counter() - start)

np.save(file, np.ascontiguousarray(result, dtype=float))
print(json.dumps({"seconds": min(times), "first": times[0]}))
