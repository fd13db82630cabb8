title: "Omtzigt (2003), Table 5.1: the test of no first-order autocorrelation"
notes:
  - >-
    p series of white noise are tested against a VAR(1), so every cell is a size.
    The correction is that of Corollary 1, and bartlett_factor is B/T.
seed: 2003
replications: 1000000
levels: [0.10, 0.05, 0.01]
measures: [mean, rejection, bartlett_factor]
keep: summaries

grid:
  p: [1, 2, 3, 4, 5, 6, 7, 8]
  T: [25, 50, 100]

dgp:
  observations: =T
  burn_in: 1
  vecm:
    levels: ["=zeros(p, p)"]

methods:
  - {use: var-coefficients, name: asymptotic, coefficients: ["=zeros(p, p)"]}
  - {use: var-bartlett, name: bartlett, coefficients: ["=zeros(p, p)"]}
published: table-5.1.csv
