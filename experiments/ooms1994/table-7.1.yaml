title: "Ooms (1994), Table 7.1: percentiles of quarterly unit-root tests with a break"
notes:
  - >-
    Names that start with tau are t-ratios, and those with nu are T times a coefficient. A final 1
    is frequency 0 and a 2 is the annual frequency. mu has seasonal means and tau a trend too.
  - The limits, which Ooms quotes from Perron (1989, 1990), are simulated with 2,000 observations.
seed: 71
replications: 10000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

parameters: {long: 2000}
grid:
  break: [0.5]
  T: [500, inf]

dgp:
  observations: '=T == "inf" ? long : T'
  equations: |
    y = y[-4] + normal()

methods:
  - {use: unit-root, name: tau_mu1, season: 4, break: =break, frequency: 0}
  - {use: unit-root, name: tau_tau1, season: 4, break: =break, frequency: 0, model: {deterministic: trend}}
  - {use: unit-root, name: tau_mu2, season: 4, break: =break, frequency: 0.25}
  - {use: unit-root, name: nu_mu1, season: 4, break: =break, frequency: 0, statistic: coefficient}
  - {use: unit-root, name: nu_tau1, season: 4, break: =break, frequency: 0, statistic: coefficient, model: {deterministic: trend}}
  - {use: unit-root, name: nu_mu2, season: 4, break: =break, frequency: 0.25, statistic: coefficient}
  - {use: unit-root, name: nu_mu2_root, season: 4, break: =break, frequency: 0.25, statistic: root}
published: table-7.1.csv
