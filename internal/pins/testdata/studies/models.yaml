title: Deterministic terms, seasons, exogenous series and lag choice
seed: 13
replications: 3
grid:
  terms: [none, restricted-constant, constant, restricted-trend, trend]
dgp:
  observations: 70
  burn_in: 20
  equations: |
    z = 0.5*z[-1] + normal()
    u = 0.4*u[-1] + 0.3*u[-2] + normal()
    x = x[-1] + 0.3*(x[-1] - x[-2]) + 0.3*z + (t % 4 == 1 ? 0.5 : 0) + normal()
    w = w[-1] + normal()
    y = x + u
  observe: [y, x, w, z]
model: {lags: 2, deterministic: =terms, rank: 1, variables: [y, x, w]}
hypothesis: {rank: 1}
bootstrap: {draws: 19}
methods:
  - asymptotic
  - bootstrap-bartlett
  - {use: asymptotic, name: asymptotic-max, hypothesis: {rank: 0, statistic: max-eigenvalue}, model: {lags: 1}}
  - {use: bartlett, when: "terms in ['restricted-constant', 'restricted-trend']"}
  - {use: bartlett, name: bartlett-seasons, hypothesis: &beta {beta: [y - x, w]}, model: {seasons: 4}}
  - {use: bootstrap-bartlett, name: mean-seasons, hypothesis: *beta, model: {seasons: 4}}
  - {use: bootstrap-bartlett, name: mean-exogenous, hypothesis: *beta, model: {exogenous: [z], lags: 1}}
  - {use: fdb1, name: fdb1-exogenous-seasons, model: {exogenous: [z], seasons: 4}}
  - {use: asymptotic, name: asymptotic-aic, model: {lags: 5, lag_choice: aic}}
  - {use: bootstrap-bartlett, name: mean-bic, hypothesis: *beta, model: {lags: 4, lag_choice: bic}}
  - {use: estimate, coefficients: [beta, alpha, phi.y], model: {exogenous: [z], seasons: 4}}
  - {use: forecast, of: [y], horizons: [2], model: {exogenous: [z], seasons: 4}}
  - {use: granger, cause: [x], model: {exogenous: [z], seasons: 4}}
  - {use: restricted-term, when: "terms in ['restricted-constant', 'restricted-trend']"}
