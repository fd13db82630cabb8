seed: 19
replications: 3
dgp:
  observations: 40
  burn_in: 7
  vecm:
    alpha: [[-0.3, 0.1]]
    beta: [x1 - x2 + 0.5*constant + 0.01*trend]
    gamma: [[[0.2, 0.1], [0, 0.3]]]
    ma: [[[0.4, 0], [0.1, -0.2]]]
    omega: [[1, 0.3], [0.3, 2]]
    constant: [0.1, 0.2]
    trend: [0.001, 0]
    seasonal: [[1, 0], [0, 1], [-1, 0], [0, -1]]
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
