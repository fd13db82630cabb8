# The process is a function in R, so run this with --allow-code.
title: The trace test when the equilibrium error has long memory, from a process in R
replications: 1000
grid:
  d: [0, 0.4, 0.8]
dgp: {observations: 100, burn_in: 50, r: fractional.R, observe: [y, x]}
model: {lags: 2, deterministic: restricted-constant}
hypothesis: {rank: 0}
methods: [asymptotic]
