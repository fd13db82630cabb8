"""The bootstrap of the error-correction t test in numpy, with all the draws of a sample in one array.

Usage: python3 ecm.py REPLICATIONS
"""
import sys

import numpy as np

PERIODS, DRAWS = 100, 499


def ecm(errors):
    """Takes the changes of y and x in each sample, and returns the t-ratios of the lagged y."""
    columns = np.empty((len(errors), 5, PERIODS))
    columns[:, :2] = np.cumsum(errors, axis=2) - errors
    columns[:, 2] = errors[:, 1]
    columns[:, 3] = 1
    columns[:, 4] = errors[:, 0]
    moments = columns @ columns.transpose(0, 2, 1)
    inverse = np.linalg.inv(moments[:, :4, :4])
    cross = moments[:, :4, 4]
    coefficients = np.einsum("nij,nj->ni", inverse, cross)
    rss = moments[:, 4, 4] - np.einsum("ni,ni->n", coefficients, cross)
    return coefficients[:, 0] / np.sqrt(rss / (PERIODS - 4) * inverse[:, 0, 0])


def main():
    replications = int(sys.argv[1])
    random = np.random.default_rng(1)
    means, p_values = [], []
    for _ in range(replications):
        errors = random.standard_normal((2, PERIODS))
        residuals = errors - errors.mean(axis=1, keepdims=True)
        rows = random.integers(PERIODS, size=(DRAWS, PERIODS))
        drawn = ecm(residuals.take(rows, axis=1).transpose(1, 0, 2))
        p_values.append(np.mean(drawn <= ecm(errors[None])))
        means.append(drawn.mean())
    print("meanT", np.mean(means))


main()
