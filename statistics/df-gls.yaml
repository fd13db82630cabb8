statistics:
  df-gls:
    doc: The Dickey-Fuller test after detrending by quasi-differences, of Elliott, Rothenberg and Stock (1996).
    tail: lower
    univariate: true
    hypothesis: {rank: 0, drift: false}
    formula: |
      y = model.variables[0]
      terms = len(model.terms)
      root = 1 - (terms < 2 ? 7 : 13.5) / len(y)
      # The first observation is kept as it is.
      quasi(z) = z - root * fill(span(z, 1, len(y))[-1], 0)
      fit = ols(quasi(y), map(model.terms, quasi))
      detrended = span(y, 1, len(y)) - sum(fit.coefficients * model.terms)
      statistic = ols(diff(detrended), [detrended[-1], lags(diff(detrended), model.lags - 1)]).t[0]
      # The limits in their Table I. With a constant they are Dickey and Fuller's without one.
      critical_values = terms < 2 ? {0.01: -2.566, 0.05: -1.941, 0.1: -1.617} : {0.01: -3.48, 0.05: -2.89, 0.1: -2.57}
