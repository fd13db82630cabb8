seed: 19
replications: 3
dgp: {observations: 40, burn_in: 10, presample: 0, vecm: {alpha: [[-0.3, 0.1]], beta: [x1 - x2]}}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
