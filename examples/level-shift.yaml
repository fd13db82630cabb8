title: The choice of rank when the relation shifts its level
seed: 1
replications: 2000
grid:
  shift: [0, 2, 5]

dgp:
  observations: 100
  burn_in: 50
  equations: |
    step = t > 50               # a comparison counts as 1 or 0
    pulse = t == 51
    u = 0.7*u[-1] + normal()
    x = x[-1] + normal()
    y = x + shift*step + u
  observe: [y, x, step, pulse]

model: {lags: 1, deterministic: restricted-constant, variables: [y, x]}
bootstrap: {draws: 199}
methods:
  - {use: rank-choice, name: ignored}
  # Dummies change the limit of the test, so this one is bootstrapped.
  - {use: rank-choice, name: with dummies, test: bootstrap, model: {exogenous: [step, pulse]}}
