title: Do the Lagrange multiplier tests find an outlier, and tell its kind?
notes:
  - >-
    The process and the outliers are those of Ooms (1994, examples 5.1 to 5.4), who shows a
    single sample. The outlier is (4, 4), halfway through the sample. The cells with none are sizes.
seed: 1994
replications: 5000

parameters:
  rho: 0.9
  size: '=outlier == "none" ? 0 : 4'
grid:
  outlier: [none, additive, innovational, transient]
  T: [100, 400]
null_cells: {outlier: none}

dgp:
  observations: =T - 2    # the initial values are the first two of the T
  initial: {x1: [2, 2.5], x2: [2, 2.5]}
  vecm:
    levels:
      - [[2.3, 0], [1.1, 0.8]]
      - [[-1.82, 0.48], [-0.97, 0.08]]
  outliers:
    - kind: '=outlier == "none" ? "additive" : outlier'
      at: =T/2 - 2
      size: [=size, =size]
      decay: '=outlier == "transient" ? rho : 0'

model: {lags: 2, deterministic: constant}
methods:
  - {use: outlier, name: additive, kinds: [additive], at: =T/2 - 2}
  - {use: outlier, name: innovational, kinds: [innovational], at: =T/2 - 2}
  - {use: outlier, name: transient, kinds: [transient], at: =T/2 - 2, decay: =rho}
  - {use: outlier, name: joint, at: =T/2 - 2, decay: =rho}
  - {use: outlier-kind, name: kind, at: =T/2 - 2, decay: =rho}
