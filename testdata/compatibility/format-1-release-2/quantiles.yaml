title: Quantiles from summaries
seed: 4
replications: 24
keep: summaries
quantiles: [0.25, 0.5]
dgp: {observations: 50, vecm: {alpha: [[-0.3, 0]], beta: [x1 - x2]}}
model: {lags: 2, rank: 1}
methods: [error-correction-t, fm-ols, rank-criterion]
