title: The rank test under moving-average errors
seed: 1
replications: 2000
grid:
  theta: [0, -0.5, -0.8]
null_cells: {}

dgp:
  observations: 200
  burn_in: 50
  # With no alpha and beta the two series are not cointegrated.
  vecm:
    ma: =[theta*identity(2)]    # one matrix for each lag of the errors
    omega: [[1, 0.5], [0.5, 1]]

model: {lags: 1, deterministic: restricted-constant}
hypothesis: {rank: 0}
methods:
  - {use: asymptotic, name: 1 lag}
  - {use: asymptotic, name: 4 lags, model: {lags: 4}}
  - {use: asymptotic, name: AIC, model: {lags: 8, lag_choice: aic}}
