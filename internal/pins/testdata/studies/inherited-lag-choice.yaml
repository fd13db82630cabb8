title: A lag choice that methods other than Johansen's inherit
seed: 15
replications: 3
dgp: {observations: 80, burn_in: 20, vecm: {alpha: [[-0.4, 0.1]], beta: [x1 - x2]}}
model: {lags: 4, lag_choice: bic, rank: 1}
methods:
  - unit-root
  - engle-granger
  - {use: granger, cause: [x2]}
  - {use: estimate, coefficients: [beta]}
