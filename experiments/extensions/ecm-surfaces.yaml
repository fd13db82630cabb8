title: Response surfaces for the error-correction test of no cointegration
notes:
  - >-
    The design is that of Ericsson and MacKinnon (2002), Table 3: k independent random
    walks, and a constant. 'coordinator surface' fits the surfaces.
seed: 2002
replications: 200000

grid:
  k: [2, 3, 4]
  T: [20, 25, 35, 50, 100, 400]

dgp:
  observations: =T
  vecm: {omega: =identity(k)}

model: {lags: 1, deterministic: constant}
methods: [error-correction-t]

measures: [quantile]
quantiles: [0.01, 0.05, 0.1]
