seed: 19
replications: 3
dgp: {observations: 40, start: stationary, equations: "x1 = 0.6*x1[-1] + 0.2*x1[-2] + normal()\nx2 = 0.5*x2[-1] + 0.3*x1 + normal()"}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
