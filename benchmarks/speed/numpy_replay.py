"""What a NumPy and SciPy user would write: read a 50 Hz CSV, resample to 12.5 Hz, high-pass, and find peaks."""

import sys

import numpy as np
from scipy import signal

g = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=(1, 2, 3))
slow = signal.resample_poly(g, 1, 4, axis=0)
passed = signal.lfilter(np.array([5, -1, -1, -1, -1, -1]) / 6, 1, slow, axis=0)
print(sum(len(signal.find_peaks(axis, height=0.2, distance=3)[0]) for axis in passed.T))
