title: "Size of Granger causality tests between independent random walks"
notes:
  - >-
    With unit roots the plain Wald test rejects too often at any T. One lag that is
    fitted and not tested restores the chi-squared limit (Lütkepohl 2005, section 7.6).
    The design is ours.
seed: 2005
replications: 10000

grid:
  T: [100, 400]

dgp:
  observations: =T
  burn_in: 50
  equations: |
    x1 = x1[-1] + normal()
    x2 = x2[-1] + normal()

model: {lags: 1, deterministic: constant}
methods:
  - {use: granger, name: plain, cause: [x2]}
  - {use: granger, name: lag_augmented, cause: [x2], extra_lags: 1}
  - {use: instantaneous-causality, name: instantaneous, cause: [x2]}
