title: "Is the Wald test in a fully modified VAR conservative?"
notes:
  - >-
    The fully modified VAR is the modified 2SLS of Hsiao's review, with all lags as regressors; the
    design is ours. The test is of the true coefficients on the lags of x2 in the equation of x1.
  - >-
    With independent random walks it is conservative. With cointegration it is so only in the
    limit, and does worse than least squares in these samples.
seed: 1997
replications: 4000
measures: [rejection]

grid:
  cointegrated: [0, 1]
  T: [100, 400, 1600]
parameters:
  equation: "=cointegrated ? 'x1 ~ x1[-1] + x2[-1] + x1[-2] + x2[-2]' : 'x1 ~ x1[-1] + x2[-1]'"
  tested: "=cointegrated ? [[0, 1, 0, 0], [0, 0, 0, 1]] : [[0, 1]]"

dgp:
  observations: =T
  burn_in: =50*cointegrated
  vecm:
    alpha: "=cointegrated*[[-0.2, 0.1]]"
    beta: [x1 - x2]
    gamma: "=cointegrated ? [0.3*identity(2)] : nil"
    omega: "=[[1, cointegrated/2], [cointegrated/2, 1]]"

model: {lags: =1 + cointegrated, deterministic: none}
methods:
  - {use: structural-equation, name: ols, estimator: ols, equation: =equation, test: =tested}
  - {use: structural-equation, name: modified, estimator: modified-2sls, equation: =equation, test: =tested}
