title: "ML, EGLS and static OLS estimates of a cointegrating vector"
notes:
  - >-
    The estimators are those of Lütkepohl (2005), chapter 7; the design is ours.
    ML and EGLS have the same limit, and their intervals cover too rarely in short
    samples. Static OLS keeps a bias of order 1/T, and its usual standard error is wrong.
  - >-
    The ML estimate has no moments in finite samples, so its bias and RMSE are ruled
    by a few replications. Read the quantiles. beta1.x2.error is T times the absolute error.
seed: 2005
replications: 10000
measures: [bias, rmse, coverage, quantile]
quantiles: [0.1, 0.5, 0.9]

grid:
  T: [100, 400]

dgp:
  observations: =T
  burn_in: 50
  vecm:
    alpha: [[-0.2, 0.1]]
    beta: [[1, -1]]
    gamma: [[[0.3, 0], [0, 0.3]]]
    omega: [[1, 0.5], [0.5, 1]]

model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: estimate, name: ml, estimator: ml, coefficients: [beta], error_scale: =T}
  - {use: estimate, name: egls, estimator: egls, coefficients: [beta], error_scale: =T}
  - {use: estimate, name: static_ols, estimator: two-stage, coefficients: [beta], error_scale: =T}
