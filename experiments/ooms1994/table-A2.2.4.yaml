title: "Ooms (1994), Table A2.2.4: percentiles of the Dickey-Fuller and Dickey-Hasza-Fuller statistics"
notes:
  - >-
    Names that start with tau are t-ratios, and those with nu are T times a coefficient. The
    final digit is the season. mu has a mean for each season, and tau a trend too.
  - >-
    Ooms quotes the values from Fuller (1976) and from Dickey, Hasza and Fuller (1984).
    The limits are simulated with 2,000 observations.
seed: 224
replications: 10000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

parameters: {long: 2000}
grid:
  T: [100, inf]

dgp:
  observations: '=T == "inf" ? long : T'
  equations: |
    y1 = y1[-1] + normal()
    y2 = y2[-2] + normal()

methods:
  - {use: unit-root, name: tau_1, series: y1, model: {deterministic: none}}
  - {use: unit-root, name: tau_2, series: y2, season: 2, model: {deterministic: none}}
  - {use: unit-root, name: tau_mu1, series: y1}
  - {use: unit-root, name: tau_tau1, series: y1, model: {deterministic: trend}}
  - {use: unit-root, name: tau_mu2, series: y2, season: 2}
  - {use: unit-root, name: nu_1, statistic: coefficient, series: y1, model: {deterministic: none}}
  - {use: unit-root, name: nu_2, statistic: coefficient, series: y2, season: 2, model: {deterministic: none}}
  - {use: unit-root, name: nu_mu1, statistic: coefficient, series: y1}
  - {use: unit-root, name: nu_tau1, statistic: coefficient, series: y1, model: {deterministic: trend}}
  - {use: unit-root, name: nu_mu2, statistic: coefficient, series: y2, season: 2}
published: table-A2.2.4.csv
