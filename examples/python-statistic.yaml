# The statistic is a function in Python with numpy, so run this with --allow-code.
title: The cointegrating regression's Durbin-Watson statistic, written in Python, with a bootstrap
replications: 200
grid:
  rho: [1, 0.8]
dgp:
  observations: 100
  burn_in: 50
  equations: |
    u = rho*u[-1] + normal()
    x = x[-1] + normal()
    y = x + u
  observe: [y, x]
statistics:
  crdw: {tail: upper, python: crdw.py}
model: {lags: 1}
methods:
  - {use: bootstrap, name: crdw-bootstrap, test: crdw, hypothesis: {rank: 0}, draws: 99}
