title: Partial systems, restricted series and breaks
seed: 31
replications: 3
dgp:
  observations: 60
  equations: |
    w = w[-1] + normal()
    d = t > 25
    y = 0.5*y[-1] + 0.5*w + d + normal()
    z = z[-1] + normal()
  observe: [y, z, w, d]
model: {lags: 2, deterministic: restricted-constant, rank: 1, weakly_exogenous: [w], restricted: [d], breaks: [40]}
hypothesis: {rank: 1}
bootstrap: {draws: 19}
methods:
  - asymptotic
  - fdb1
  - {use: bootstrap, name: no-shift, hypothesis: {beta: [y, z, w, d, constant]}}
  - {use: estimate, coefficients: [beta1]}
  - {use: bartlett, model: {deterministic: none, variables: [y, z, w], weakly_exogenous: null, restricted: null, breaks: null}}
