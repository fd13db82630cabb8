title: The rank test after a fall in the variance
seed: 1
replications: 2000
parameters: {T: 100}
grid:
  factor: [1, 0.1]              # the new variance over the old
null_cells: {}

dgp:
  observations: =T
  # A process as matrices. Alpha and beta list one vector for each relation.
  vecm:
    alpha: [[-0.4, 0, 0]]
    beta: [[1, -1, 0]]
    omega: =identity(3)
    errors: {break: {at: =T/3, factor: =factor}}

model: {lags: 1, deterministic: restricted-constant}
hypothesis: {rank: 1}
bootstrap: {draws: 199}
methods: [asymptotic, bootstrap, {use: bootstrap, name: wild, errors: rademacher}]
