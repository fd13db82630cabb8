title: "Do stability tests keep their size in persistent data?"
notes:
  - >-
    The tests are those of Ooms (1994, chapter 3); the design is ours. A VAR(1) is fitted to two
    independent autoregressions with the root rho, and nothing breaks.
  - Near a unit root only predictive failure keeps its size. CUSUM errs on the safe side.
seed: 1994
replications: 2000
null_cells: {}

grid:
  rho: [0, 0.4, 0.9, 1]

dgp:
  observations: 200
  burn_in: 50
  vecm: {levels: "=[rho*identity(2)]"}

model: {lags: 1, deterministic: constant}
methods:
  - {use: stability, name: predictive-failure, statistic: predictive-failure, after: 192}
  - {use: stability, name: chow, statistic: chow, after: 100}
  - {use: stability, name: sup-wald}
  - {use: stability, name: cusum, statistic: cusum}
  - {use: stability, name: fluctuation, statistic: fluctuation}
