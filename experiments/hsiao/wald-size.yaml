title: "Estimates and Wald tests of a structural equation with unit roots"
notes:
  - >-
    The estimators are those of Hsiao's review of structural equations for nonstationary
    series; the design is ours. The system has the roots 1, 1 and 0.6. The first equation
    is fitted in levels, and the Wald test is of all three true coefficients, 0.5, 1 and -0.5.
  - >-
    OLS is inconsistent. 2SLS is consistent, but its test rejects too often at any T. The
    lag-augmented test has the right size in the limit. The modified one is conservative
    here; with other processes it can reject too often in short samples.
seed: 1997
replications: 4000
measures: [quantile, rejection]
quantiles: [0.5]

parameters:
  equation: w1 ~ w2 + w1[-1] + w2[-1]
grid:
  T: [100, 400, 1600]

# The structure is
#   dw1 = 0.5 dw2 + e1
#   dw2 = -0.5 dw1 + dw3 - 0.5 (w2 - w3)[-1] + e2
#   dw3 = e3
# with unit variances, cov(e1, e2) = 0.5 and cov(e1, e3) = 0.3. Below it is solved for dw2.
dgp:
  observations: =T
  burn_in: 50
  equations: |
    e2 = normal()
    e3 = normal()
    e1 = 0.5*e2 + 0.3*e3 + sqrt(0.66)*normal()
    w3 = w3[-1] + e3
    w2 = w2[-1] + (e3 - 0.5*(w2[-1] - w3[-1]) + e2 - 0.5*e1)/1.25
    w1 = w1[-1] + 0.5*(w2 - w2[-1]) + e1
  observe: [w1, w2, w3]

model: {lags: 1, deterministic: none}
methods:
  - {use: structural-equation, name: ols, estimator: ols, equation: =equation}
  - {use: structural-equation, name: 2sls, estimator: 2sls, equation: =equation}
  - {use: structural-equation, name: lag_augmented, estimator: lag-augmented-2sls, equation: =equation}
  - {use: structural-equation, name: modified, estimator: modified-2sls, equation: =equation}
