title: "Ericsson and MacKinnon (2002), Table 3: critical values of the error-correction t test"
notes:
  - >-
    The data are k independent random walks. The difference of the first is regressed on a constant,
    the lagged levels of all and the differences of the others, over T periods.
  - >-
    Table 3 holds response surfaces, and the published values are those surfaces at each T. Their
    coefficients were taken at second hand. A surface has no count of replications, so the comparison
    takes it to be as exact as a million.
seed: 2002
replications: 100000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

grid:
  k: [2, 3, 4]
  T: [25, 50, 100]

dgp:
  observations: =T
  vecm: {omega: =identity(k)}

model: {lags: 1, deterministic: constant}
methods:
  - {use: error-correction-t, name: ECM-t}
published: table-3.csv
