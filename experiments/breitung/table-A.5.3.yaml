title: "Breitung, Table A.5.3: critical values of the variance-ratio test for q common trends"
notes:
  - The series are q independent random walks. Large values reject, so the quantiles are upper ones.
seed: 153
replications: 10000
measures: [quantile]
quantiles: [0.9, 0.95, 0.99]

grid:
  det: [mean, trend]
  q: [1, 2, 3, 4, 5, 6, 7, 8]
  T: [500]

dgp:
  observations: =T
  equations: |
    x1 = x1[-1] + normal()
    x2 = x2[-1] + normal()
    x3 = x3[-1] + normal()
    x4 = x4[-1] + normal()
    x5 = x5[-1] + normal()
    x6 = x6[-1] + normal()
    x7 = x7[-1] + normal()
    x8 = x8[-1] + normal()
  observe: '=["x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8"][:q]'

model:
  deterministic: '=det == "mean" ? "constant" : det'
methods:
  - {use: variance-ratio-trends, name: lambda}
published: table-A.5.3.csv
