"""Times MNE's FastICA with its defaults, whitening included: ica.py DATA.npy UNMIXING.npy RUNS"""

import json
import sys
import time

import mne
import numpy as np

mne.set_log_level("ERROR")
data = np.load(sys.argv[1])
raw = mne.io.RawArray(data, mne.create_info(len(data), 250.0, "eeg"))

times = []
for _ in range(int(sys.argv[3])):
    start = time.perf_counter()
    ica = mne.preprocessing.ICA(method="fastica", random_state=0, max_iter="auto").fit(raw)
    times.append(time.perf_counter() - start)

unmixing = ica.unmixing_matrix_ @ ica.pca_components_[: ica.n_components_] / ica.pre_whitener_.T
np.save(sys.argv[2], np.ascontiguousarray(unmixing))
print(json.dumps({"seconds": min(times), "first": times[0]}))
