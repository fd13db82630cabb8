title: "Coverage of bootstrap intervals for an impulse response"
notes:
  - >-
    Hall's percentile interval, as in Lütkepohl (2005), section 7.7, for the response of
    x1 to a unit forecast error in x2. Each draw estimates beta again. The design is ours.
seed: 2005
replications: 1000

dgp:
  observations: 200
  burn_in: 50
  vecm:
    alpha: [[-0.2, 0.1]]
    beta: [[1, -1]]
    gamma: [[[0.3, 0], [0, 0.3]]]
    omega: [[1, 0.5], [0.5, 1]]

model: {lags: 2, deterministic: constant, rank: 1}
bootstrap: {draws: 199, errors: resample}
methods:
  - {use: impulse-response, name: hall, interval: hall, of: [x1], to: [x2], horizons: [1, 4, 12]}
