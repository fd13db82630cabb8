# A study: how to make the data, what to test, and over which grid.
#   coordinator check FILE    finds mistakes and estimates the cost
#   coordinator run FILE      runs or resumes it, and prints the table
title: Size and power of a test on the cointegrating vector
seed: 1
replications: 1000
levels: [0.05]

parameters: {rho: 0.8}          # the same in every cell; --set rho=0.9 changes it
grid:                           # every combination is a cell
  T: [50, 100]
  b: [1, 0.9]
null_cells: {b: 1}              # where the null is true, so the rejections are sizes

dgp:
  observations: =T              # a value that starts with = is an expression
  burn_in: 50
  # The equations run from top to bottom in each period. u[-1] is a lag, and t is time.
  # Draws: normal(), student(df), uniform(), chisq(df), bernoulli(p).
  equations: |
    u = rho*u[-1] + normal()
    x = x[-1] + normal()
    y = b*x + u
  observe: [y, x]

# deterministic: none, restricted-constant, constant, restricted-trend or trend
model: {lags: 2, deterministic: constant, rank: 1}

# Other nulls: rank: 0, beta: [...], alpha: [...], vectors: [[...], [...]]
hypothesis:
  known: [y - x]

# errors: resample, gaussian, rademacher, mammen or block
bootstrap: {draws: 199, estimates: restricted, errors: resample}

methods:
  - asymptotic
  - bartlett
  - bootstrap
  - {use: bootstrap, name: wild, errors: rademacher}    # a method with settings of its own
