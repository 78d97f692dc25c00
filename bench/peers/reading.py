"""Times MNE on an EDF file: reading.py FILE WINDOW_SAMPLES RUNS"""
import json
import sys
import time


def main(path: str, window: int, runs: int) -> None:
    start = time.perf_counter()
    import mne

    mne.io.read_raw_edf(path, verbose="ERROR")
    opened = time.perf_counter() - start

    times = []
    for _ in range(runs):
        start = time.perf_counter()
        raw = mne.io.read_raw_edf(path, verbose="ERROR")
        power = 0.0
        for first in range(0, raw.n_times, window):
            samples = raw.get_data(start=first, stop=min(first + window, raw.n_times)).ravel()
            power += float(samples @ samples)
        times.append(time.perf_counter() - start)
    print(json.dumps({"open": opened, "read": min(times), "first": times[0], "power": power}))


main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
