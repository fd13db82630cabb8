title: "Breitung, Table A.5.2: critical values of the variance-ratio test for a unit root"
seed: 152
replications: 10000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

grid:
  det: [mean, trend]
  T: [100, 250, 500]

dgp:
  observations: =T
  equations: |
    y = y[-1] + normal()

model:
  deterministic: '=det == "mean" ? "constant" : det'
methods:
  - {use: variance-ratio, name: variance_ratio}
published: table-A.5.2.csv
