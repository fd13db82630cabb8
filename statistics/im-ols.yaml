statistics:
  im-ols:
    doc: The integrated modified OLS estimate of a slope in a cointegrating relation, of Vogelsang and Wagner (2014).
    parameters: {slope: 0, bandwidth: andrews, kernel: bartlett}
    formula: |
      y = model.variables[0]
      x = model.variables[1:]
      regressors = concat(cumsum(x), cumsum(model.terms), x)
      fit = ols(cumsum(y), regressors)
      estimate = fit.coefficients[slope]

      # The long-run variance of the static residual, given the differences of x.
      omega = lrv(concat([ols(y, [x, model.terms]).residuals], diff(x)), bandwidth, kernel)
      conditional = 1 / inverse(omega)[0][0]
      # The sums of the regressors from each period on take the place of the regressors.
      from_here(z) = sum(z) - cumsum(z) + z
      weights = matmul(fit.covariance[slope] / fit.variance, map(regressors, from_here))
      se = sqrt(conditional * sum(weights^2))
