title: "Omtzigt (2003), Table 5.2: tests on the coefficients of a stationary VAR(1)"
notes:
  - >-
    The coefficient matrix is rho times the identity, and so is the null. The
    corrections are those of Corollaries 4 and 5, and bartlett_factor is B/T.
  - >-
    The text does not say how the process starts. The printed means at p = 5 and
    rho = 0.9 or -0.9 need the stationary distribution. To start at zero, use --set start=zero.
seed: 2003
replications: 100000
levels: [0.10, 0.05, 0.01]
measures: [mean, rejection, bartlett_factor]

parameters:
  start: stationary
  A: =diagonal(repeat(rho, p))
  given: '=omega == "known" ? identity(p) : []'
grid:
  rho: [-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.9]
  p: [1, 5]
  omega: [unknown, known]
  T: [100]

dgp:
  observations: =T
  start: =start
  vecm:
    levels: [=A]

methods:
  - {use: var-coefficients, name: asymptotic, coefficients: [=A], omega: =given}
  - {use: var-bartlett, name: bartlett, coefficients: [=A], omega: =given}
published: table-5.2.csv
