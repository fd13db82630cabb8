seed: 19
replications: 3
dgp: {observations: 40, vecm: {variables: [a, b], levels: [[[1, 0], [0.5, 0.5]]]}, observe: [b, a]}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [a]}, {use: unit-root, statistic: coefficient}]
