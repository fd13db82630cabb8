seed: 19
replications: 3
dgp: {observations: 40, burn_in: 10, vecm: {variables: [x1, x2], errors: {garch: {alpha: 0.3, beta: 0.6}}}}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
