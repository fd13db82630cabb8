title: Every measure, with its standard error
seed: 21
replications: 100
levels: [0.05, 0.1]
quantiles: [0.1, 0.9]
measures: [rejection, size_adjusted, mean, median, quantile, bias, rmse, coverage]
common_random_numbers: true
grid: {b: [1, 0.9]}
null_cells: {b: 1}
dgp: {observations: 40, vecm: {alpha: [[-0.5, 0]], beta: [x1 - b*x2]}}
model: {lags: 1, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {draws: 19}
methods: [asymptotic, bootstrap, {use: estimate, coefficients: [alpha1.x1]}]
