title: "Reichold and Jentsch (2020), Table 3: bias and RMSE of three estimators of a cointegrating slope"
notes:
  - >-
    The published values are those of the first slope. The regressions have no deterministic terms, and
    all bandwidths are those of Andrews (1991). FM-OLS has the Bartlett kernel, and FM-OLS-QS the
    quadratic spectral one.
  - >-
    DOLS chooses its leads and its lags by BIC, each from 0 to `most`, and each fit uses all the periods
    that it can. The paper cites Choi and Kurozumi (2012) for the criterion and states no maximum, so
    ours is an assumption.
seed: 2020
replications: 5000
measures: [bias, rmse]

parameters:
  most: =floor(4*(T/100)^0.25)
grid:
  T: [50, 100, 200]
  rho: [0, 0.3, 0.6, 0.9]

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
  DOLS:
    truth: 1
    formula: |
      x = [x1, x2]
      # The orders of leads and lags are numbered together.
      orders = 0..(most + 1)^2 - 1
      shifts(order) = -floor(order/(most + 1))..order % (most + 1)
      shifted(j) = [diff(x1)[j], diff(x2)[j]]
      dols(order) = ols(y, [x, map(shifts(order), shifted)])
      bic(fit) = fit.n*log(fit.rss/fit.n) + (fit.n - fit.df)*log(fit.n)
      fits = map(orders, dols)
      slope(fit) = fit.coefficients[0]
      estimate = at_min(map(fits, bic), map(fits, slope))

model: {deterministic: none}
methods:
  - {use: im-ols, name: IM-OLS, truth: 1}
  - DOLS
  - {use: fm-ols, name: FM-OLS, truth: {x1: 1, x2: 1}}
  - {use: fm-ols, name: FM-OLS-QS, kernel: quadratic-spectral, truth: {x1: 1, x2: 1}}
published: table-3.csv
