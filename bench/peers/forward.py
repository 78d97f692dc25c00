"""Times MNE's BEM and lead fields on the sample subject: forward.py SAMPLE_FOLDER POINTS.npy GAIN.npy STRIDE"""

import json
import sys
import time

import mne
import numpy as np

mne.set_log_level("ERROR")
folder, points, ours = sys.argv[1], np.load(sys.argv[2]), np.load(sys.argv[3])
info = mne.io.read_info(f"{folder}/sample-ave.fif.gz")
trans = mne.read_trans(f"{folder}/sample-trans.fif")
surfaces = mne.read_bem_surfaces(f"{folder}/bem/sample-1280-1280-1280-bem.fif")
in_mri = mne.transforms.apply_trans(trans if trans["from"] == mne.io.constants.FIFF.FIFFV_COORD_HEAD else mne.transforms.invert_transform(trans), points)
sources = mne.setup_volume_source_space(pos={"rr": in_mri, "nn": np.tile([0.0, 0.0, 1.0], (len(points), 1))})

start = time.perf_counter()
solution = mne.make_bem_solution(surfaces)
solved = time.perf_counter()

# Numba compiles MNE's kernels on their first use after an installation, which is not the job's cost.
sphere = mne.make_sphere_model((0.0, 0.0, 0.04), None)
middle = mne.setup_volume_source_space(pos={"rr": in_mri.mean(axis=0)[None], "nn": np.array([[0.0, 0.0, 1.0]])})
mne.make_forward_solution(info, trans, middle, solution)
mne.make_forward_solution(info, trans, middle, sphere, eeg=False)

compiled = time.perf_counter()
forward = mne.make_forward_solution(info, trans, sources, solution)
computed = time.perf_counter()
mne.make_forward_solution(info, trans, sources, sphere, eeg=False)
ended = time.perf_counter()


def median_rdm(eeg: bool) -> float:
    """Over every STRIDE-th point, for which Foci's gain was passed."""
    rows = mne.pick_types(forward["info"], meg=not eeg, eeg=eeg, exclude=[])
    theirs = forward["sol"]["data"].reshape(len(ours), -1, 3)[:, :: int(sys.argv[4])].reshape(len(ours), -1)
    pair = [gain[rows, : ours.shape[1]] for gain in (theirs, ours)]
    a, b = [gain - gain.mean(axis=0) if eeg else gain for gain in pair]
    return float(np.median(np.linalg.norm(a / np.linalg.norm(a, axis=0) - b / np.linalg.norm(b, axis=0), axis=0)))


print(json.dumps({"solve": solved - start, "gain": computed - compiled, "sphere": ended - computed, "eeg": median_rdm(True), "meg": median_rdm(False)}))
