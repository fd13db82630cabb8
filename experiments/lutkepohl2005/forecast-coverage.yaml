title: "Coverage of forecast intervals in a cointegrated VAR"
notes:
  - >-
    The intervals of Lütkepohl (2005), section 7.5, leave out the error in the
    coefficients, so they cover too rarely in short samples. The design is ours.
  - T periods are fitted and four more are forecast. The estimates shown are forecast errors.
seed: 2005
replications: 10000
measures: [rmse, coverage]

grid:
  T: [100, 400]

dgp:
  observations: =T + 4
  burn_in: 50
  vecm:
    alpha: [[-0.2, 0.1]]
    beta: [[1, -1]]
    gamma: [[[0.3, 0], [0, 0.3]]]
    omega: [[1, 0.5], [0.5, 1]]

model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: forecast, name: ml, estimator: ml, of: [x1], horizons: [1, 4]}
  - {use: forecast, name: ls, estimator: ls, of: [x1], horizons: [1, 4]}
  - {use: forecast, name: minnesota, estimator: minnesota, of: [x1], horizons: [1, 4]}
