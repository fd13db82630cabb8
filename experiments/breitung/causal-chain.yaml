title: Size and power of the tests for a causal chain among the errors of a VAR
notes:
  - >-
    Each error is half the one before plus its own shock. A shortcut from the first error
    to the third breaks the chain, so the cells without one are sizes. The design is not
    from a published table.
seed: 1997
replications: 10000

grid:
  shortcut: [0, 0.2]
  T: [100, 400]
null_cells: {shortcut: 0}

dgp:
  observations: =T
  burn_in: 50
  equations: |
    e1 = normal()
    e2 = 0.5*e1 + normal()
    e3 = 0.5*e2 + shortcut*e1 + normal()
    e4 = 0.5*e3 + normal()
    x1 = 0.5*x1[-1] + e1
    x2 = 0.5*x2[-1] + e2
    x3 = 0.5*x3[-1] + e3
    x4 = 0.5*x4[-1] + e4
  observe: [x1, x2, x3, x4]

model: {lags: 1, deterministic: constant}
methods:
  - causal-chain
  - {use: swanson-granger, between: [x1, x3], given: [x2]}
