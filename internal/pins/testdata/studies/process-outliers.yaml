seed: 19
replications: 3
dgp:
  observations: 40
  vecm: {alpha: [[-0.3, 0.1]], beta: [x1 - x2]}
  outliers:
    - {kind: additive, at: 10, size: [3, 0]}
    - {kind: innovational, at: 20, size: [0, 3]}
    - {kind: transient, at: 30, size: [2, 2], decay: 0.7}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
