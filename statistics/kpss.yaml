statistics:
  kpss:
    doc: The test of stationarity of Kwiatkowski, Phillips, Schmidt and Shin (1992).
    tail: upper
    univariate: true
    hypothesis: {rank: 1}
    parameters: {bandwidth: null, kernel: bartlett}
    formula: |
      e = ols(model.variables[0], model.terms).residuals
      n = len(e)
      lags = bandwidth == nil ? floor(4 * (n / 100)^0.25) : bandwidth
      statistic = sum(cumsum(e)^2) / (n^2 * lrv(e, lags, kernel))
      # Their Table 1, for a constant and for a trend.
      critical_values = [nil, {0.01: 0.739, 0.05: 0.463, 0.1: 0.347},
                         {0.01: 0.216, 0.05: 0.146, 0.1: 0.119}][len(model.terms)]
