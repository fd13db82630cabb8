title: "Reichold and Jentsch (2020), Table 2: sizes of Wald tests on the slopes of a cointegrating regression"
notes:
  - >-
    The null is that both slopes are 1. The regressions have no deterministic terms, and all bandwidths
    are those of Andrews (1991). DOLS, FM-OLS and IM-OLS all take the long-run variance from the static
    residual.
  - >-
    DOLS chooses its leads and its lags by BIC, each from 0 to `most`, and each fit uses all the periods
    that it can. The paper cites Choi and Kurozumi (2012) for the criterion and states no maximum, so
    ours is an assumption.
  - >-
    The table's four columns of bootstrap tests are left out. They draw from a VAR sieve of the residual
    and the differences of the regressors, which is not among the bootstraps here.
seed: 2020
replications: 5000
measures: [rejection]

parameters:
  most: =floor(4*(T/100)^0.25)
grid:
  T: [50, 100, 200]
  rho: [0, 0.3, 0.6, 0.9]
  kernel: [bartlett, quadratic-spectral]
null_cells: {}

dgp:
  observations: =T
  burn_in: 100
  presample: 0
  equations: |
    n1 = normal()
    n2 = normal()
    u = rho*u[-1] + normal() + rho*(n1 + n2)
    x1 = t < 1 ? 0 : x1[-1] + n1 + 0.5*n1[-1]
    x2 = t < 1 ? 0 : x2[-1] + n2 + 0.5*n2[-1]
    y = x1 + x2 + u
  observe: [y, x1, x2]

statistics:
  self-normalised:
    tail: upper
    formula: |
      regressors = [cumsum(x1), cumsum(x2), x1, x2]
      fit = ols(cumsum(y), regressors)
      distance = fit.coefficients[:2] - 1
      from_here(z) = sum(z) - cumsum(z) + z
      weights = matmul(fit.covariance[:2]/fit.variance, map(regressors, from_here))
      normaliser = sum(cumsum(diff(fit.residuals))^2)/T^2
      statistic = matmul(distance, solve(moments(weights), distance))/normaliser
      # Their Table 1, for two regressors and two restrictions.
      critical_values = {0.01: 286.97, 0.05: 167.23, 0.1: 122.32}
  DOLS:
    tail: upper
    formula: |
      x = [x1, x2]
      # The orders of leads and lags are numbered together.
      orders = 0..(most + 1)^2 - 1
      shifts(order) = -floor(order/(most + 1))..order % (most + 1)
      shifted(j) = [diff(x1)[j], diff(x2)[j]]
      dols(order) = ols(y, [x, map(shifts(order), shifted)])
      bic(fit) = fit.n*log(fit.rss/fit.n) + (fit.n - fit.df)*log(fit.n)
      fits = map(orders, dols)
      # The Wald statistic before it is divided by a variance.
      distance(fit) = wald(fit, [0, 1], [1, 1])*fit.variance
      omega = lrv([ols(y, x).residuals, diff(x1), diff(x2)], 'andrews', kernel)
      statistic = at_min(map(fits, bic), map(fits, distance))*inverse(omega)[0][0]
      p_value = chisq_tail(statistic, 2)

model: {deterministic: none}
methods:
  - {use: self-normalised, when: kernel == 'bartlett'}
  - DOLS
  - {use: fm-ols, name: FM-OLS, kernel: =kernel, values: {x1: 1, x2: 1}, truth: {x1: 1, x2: 1}}
  - {use: im-ols-wald, name: IM-OLS, kernel: =kernel, values: 1}
published: table-2.csv
