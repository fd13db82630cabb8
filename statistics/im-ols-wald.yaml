statistics:
  im-ols-wald:
    doc: The Wald test of the slopes of a cointegrating relation by IM-OLS, of Vogelsang and Wagner (2014).
    tail: upper
    parameters: {values: 0, bandwidth: andrews, kernel: bartlett}
    formula: |
      y = model.variables[0]
      x = model.variables[1:]
      regressors = concat(cumsum(x), cumsum(model.terms), x)
      fit = ols(cumsum(y), regressors)
      distance = fit.coefficients[:len(x)] - values

      # The covariance is that of im-ols.
      omega = lrv(concat([ols(y, [x, model.terms]).residuals], diff(x)), bandwidth, kernel)
      from_here(z) = sum(z) - cumsum(z) + z
      weights = matmul(fit.covariance[:len(x)] / fit.variance, map(regressors, from_here))
      covariance = moments(weights) / inverse(omega)[0][0]
      statistic = matmul(distance, solve(covariance, distance))
      p_value = chisq_tail(statistic, len(x))
