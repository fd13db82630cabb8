title: "Seven estimators of one cointegrating relation"
notes:
  - >-
    Ooms (1994, chapter 6) and Lütkepohl (2005, chapter 7) name these estimators; the design is ours.
    The true slope is 1, and x2 is not weakly exogenous.
  - >-
    The static regression keeps a bias of order 1/T, and its intervals miss half the time.
    FM-OLS and dynamic OLS remove that bias in the limit, and ADL only part of it.
seed: 1994
replications: 4000
measures: [median, coverage]

grid:
  T,leads: [[100, 2], [400, 4], [1600, 6]]
parameters:
  bandwidth: =floor(sqrt(T)) - 1

dgp:
  observations: =T
  burn_in: 50
  presample: 0
  vecm: {alpha: [[-0.2, 0.1]], beta: [x1 - x2], gamma: "=[0.3*identity(2)]", omega: [[1, 0.5], [0.5, 1]]}

model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - static-ols
  - {use: fm-ols, kernel: parzen, bandwidth: =bandwidth}
  - {use: dols, kernel: parzen, bandwidth: =bandwidth, leads: =leads}
  - adl
  - {use: estimate, name: ml, coefficients: [beta1.x2]}
  - principal-components
  - box-tiao
