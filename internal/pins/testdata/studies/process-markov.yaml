seed: 19
replications: 3
dgp: {observations: 40, burn_in: 10, markov_switching: {alpha: [0, -0.5], stay: 0.9}}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
