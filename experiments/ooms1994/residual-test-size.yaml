title: "Size of the tests on the residuals of a VECM"
notes:
  - The tests are those that Ooms (1994, chapter 3) applies; the design is ours. The errors are normal white noise.
seed: 1994
replications: 4000
null_cells: {}

grid:
  T: [50, 100, 400]

dgp:
  observations: =T
  burn_in: 50
  vecm: {alpha: [[-0.2, 0.1, 0]], beta: [x1 - x2], gamma: "=[0.3*identity(3)]"}

model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: serial-correlation, name: lm, statistic: lm}
  - {use: serial-correlation, name: rao}
  - {use: serial-correlation, name: theil, statistic: theil}
  - {use: serial-correlation, name: portmanteau, statistic: portmanteau}
  - {use: serial-correlation, name: adjusted, statistic: adjusted-portmanteau}
  - {use: normality, name: jarque-bera, statistic: jarque-bera}
  - {use: normality, name: doornik-hansen}
  - {use: normality, name: skewness, statistic: mardia-skewness}
  - {use: normality, name: kurtosis, statistic: mardia-kurtosis}
  - arch
