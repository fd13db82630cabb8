title: Tests of a unit root and of no cointegration when the variance falls
notes:
  - >-
    After a fifth of the sample the standard deviation of all errors is divided by fall.
    The null of both tests is true at speed = 0.
seed: 1
replications: 5000

grid:
  fall: [1, 5]
  speed: [0, 0.1]
null_cells: {speed: 0}

dgp:
  observations: 200
  equations: |
    scale = t <= 40 ? fall : 1
    x = x[-1] + scale*normal()
    gap = (1 - speed)*gap[-1] + scale*normal()
    y = x + gap
  observe: [y, x, gap]

model: {lags: 1, deterministic: constant}
bootstrap: {draws: 399}
methods:
  - {use: unit-root, name: df, model: {variables: [gap]}}
  - {use: bootstrap, name: df-resample, test: df}
  - {use: bootstrap, name: df-wild, test: df, errors: wild-gaussian}
  - {use: engle-granger, name: eg, model: {variables: [y, x]}}
  - {use: bootstrap, name: eg-resample, test: eg}
  - {use: bootstrap, name: eg-wild, test: eg, errors: wild-gaussian}
