"""Prints the versions of the peers, and fails if one is missing."""

from importlib import import_module

PEERS = {
    "MNE": "mne",
    "NumPy": "numpy",
    "SciPy": "scipy",
    "scikit-learn": "sklearn",
    "Numba": "numba",
    "NiBabel": "nibabel",
}

print(", ".join(f"{name} {import_module(module).__version__}" for name, module in PEERS.items()))
