title: "Stock (1994), Table 2: size and size-adjusted power of unit-root tests with moving-average errors"
notes:
  - >-
    A trend is fitted. AR4 has four lagged differences, and BIC chooses from three to eight. Sizes use
    asymptotic critical values.
  - >-
    The values were read from a scan of the table without its text. So the source's replications are not
    known, and the Parzen kernel with Andrews's bandwidth for Z-alpha is an assumption.
  - >-
    The process starts from y = 0 in period `start`. DF-GLS takes its intercept mostly from the first
    observation, so its power depends on whether that zero is in the sample. Here it is not. With --set
    start=1 it is, and all 25 values of DF-GLS-BIC agree.
  - >-
    At theta = 0.8 the size of DF-rho-BIC is about 77, against the printed 81. That is at the edge of
    the tolerance, and no cause was found.
seed: 1994
replications: 5000
measures: [rejection, size_adjusted]

parameters: {start: 0}
grid:
  theta: [-0.8, -0.5, 0, 0.5, 0.8]
  alpha: [1, 0.95, 0.9, 0.8, 0.7]
null_cells: {alpha: 1}

dgp:
  observations: 100
  burn_in: 1
  presample: 0
  equations: |
    e = normal()
    y = t <= start ? 0 : alpha*y[-1] + e - theta*e[-1]
  observe: [y]

model: {deterministic: trend}
methods:
  - {use: unit-root, name: DF-t-AR4, model: {lags: 5}, critical_values: {0.05: -3.41}}
  - use: unit-root
    name: DF-t-BIC
    model: &bic {lag_choice: bic, min_lags: 4, lags: 9}
    critical_values: {0.05: -3.41}
  - {use: unit-root, name: DF-rho-BIC, statistic: coefficient, model: *bic, critical_values: {0.05: -21.7}}
  - use: phillips-perron
    name: Z-alpha
    form: coefficient
    kernel: parzen
    bandwidth: andrews
    critical_values: {0.05: -21.7}
  - {use: df-gls, name: DF-GLS-BIC, model: *bic}
published: table-2.csv
