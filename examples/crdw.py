import numpy as np


def statistic(x, parameters):
    """The Durbin-Watson statistic of the first variable's regression on a constant and the others."""
    regressors = np.column_stack([np.ones(len(x)), x[:, 1:]])
    residuals = x[:, 0] - regressors @ np.linalg.lstsq(regressors, x[:, 0], rcond=None)[0]
    return np.sum(np.diff(residuals) ** 2) / np.sum(residuals**2)
