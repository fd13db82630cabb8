statistics:
  phillips-perron:
    doc: The unit-root tests of Phillips and Perron (1988), which correct for autocorrelation by a long-run variance.
    tail: lower
    univariate: true
    hypothesis: {rank: 0, drift: false}
    parameters: {form: t-ratio, bandwidth: null, kernel: bartlett}
    formula: |
      y = model.variables[0]
      fit = ols(diff(y), [y[-1], model.terms])
      n = fit.n
      lags = bandwidth == nil ? floor(4 * (n / 100)^0.25) : bandwidth
      short = fit.rss / n
      long = lrv(fit.residuals, lags, kernel)
      # The sum of squares of y[-1] after the deterministic terms.
      squares = fit.variance / fit.se[0]^2
      statistic = {
        't-ratio': fit.t[0] * sqrt(short / long) - n * (long - short) / (2 * sqrt(long * squares)),
        'coefficient': n * fit.coefficients[0] - n^2 * (long - short) / (2 * squares)}[form]
      p_value = dickey_fuller_cdf(statistic, len(model.terms), 1, 0, form)
