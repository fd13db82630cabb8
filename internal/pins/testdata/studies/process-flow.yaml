seed: 19
replications: 3
dgp: {observations: 40, vecm: {alpha: [[-0.3, 0.1]], beta: [x1 - x2]}, aggregate: {periods: 3, kind: flow}}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
