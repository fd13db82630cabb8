"""Simulates the benchmark cell, fits it and tests the known vector. Prints the mean statistic."""
import sys

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.vector_ar.vecm import VECM

rng, n, lr = np.random.default_rng(1), 202, []
t = np.arange(n)
for _ in range(int(sys.argv[1])):
    x = rng.normal(1, 1, (n, 5)).cumsum(axis=0)
    x[:, 0] = lfilter([1], [1, -0.35, -0.35], rng.normal(size=n)) - x[:, 4] - 0.01 * t
    x = x[100:]
    fit = VECM(x, k_ar_diff=1, coint_rank=1, deterministic="coli").fit()
    # statsmodels has no test on beta. With the vector known, the null is one regression.
    dx = np.diff(x, axis=0)
    z = np.column_stack([x[1:-1, 0] + x[1:-1, 4] + 0.01 * t[:100], dx[:-1], np.ones(100)])
    e = dx[1:] - z @ np.linalg.lstsq(z, dx[1:], rcond=None)[0]
    lr.append(100 * (np.linalg.slogdet(e.T @ e / 100)[1] - np.linalg.slogdet(fit.sigma_u)[1]))
print("meanLR", np.mean(lr))
