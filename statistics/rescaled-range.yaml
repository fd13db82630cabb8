statistics:
  rescaled-range:
    doc: Lo's (1991) modified rescaled range, a test of short against long memory in a stationary series.
    tail: upper
    univariate: true
    hypothesis: {rank: 1}
    parameters: {bandwidth: null, kernel: bartlett}
    formula: |
      y = model.variables[0]
      e = y - mean(y)
      n = len(e)
      lags = bandwidth == nil ? floor(4 * (n / 100)^0.25) : bandwidth
      statistic = (max(cumsum(e)) - min(cumsum(e))) / sqrt(n * lrv(e, lags, kernel))
      # The upper points of the range of a Brownian bridge, where 2 sum (4 k^2 x^2 - 1) exp(-2 k^2 x^2) is the level.
      critical_values = {0.01: 2.001, 0.05: 1.747, 0.1: 1.620}
