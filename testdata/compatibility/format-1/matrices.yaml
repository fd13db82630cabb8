title: Matrices, estimates and summaries
seed: 2
replications: 24
keep: summaries
common_random_numbers: true
grid: {errors: [normal, skewed]}
dgp:
  observations: 50
  vecm:
    alpha: [[-0.3, 0.1, 0]]
    beta: [x1 - x2]
    gamma: =[0.2*identity(3)]
    omega: =diagonal([1, 2, 3])
    errors: {distribution: =errors, garch: {alpha: 0.1, beta: 0.8}}
  outliers: [{kind: additive, at: 20, size: [3, 0, 0]}]
model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: estimate, coefficients: [alpha]}
  - {use: asymptotic, hypothesis: {beta: [x1, x2], alpha: [[1, 0, 0], [0, 1, 0]]}}
