title: Which correction for degrees of freedom gives the trace test its size?
notes:
  - >-
    Four random walks are fitted by a VAR(3). Ooms (1994) quotes the factor of Reinsel and Ahn
    both as T - pk and as T - p(k - 1), for p variables and k lags, and prefers the latter
    times the sum of the eigenvalues. The design is not from a published table.
seed: 1992
replications: 10000

parameters: {k: 3}
grid:
  T: [50, 100, 400]

dgp:
  observations: =T
  burn_in: =k
  equations: |
    x1 = x1[-1] + normal()
    x2 = x2[-1] + normal()
    x3 = x3[-1] + normal()
    x4 = x4[-1] + normal()

model: {lags: =k, deterministic: none}
hypothesis: {rank: 0}
methods:
  - {use: asymptotic, name: uncorrected}
  - {use: reinsel-ahn, name: all_lags}
  - {use: reinsel-ahn, name: lagged_differences, lost: =4*(k - 1)}
  - {use: linear-rank, name: eigenvalues}
