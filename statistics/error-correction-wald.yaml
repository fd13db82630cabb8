statistics:
  error-correction-wald:
    doc: The Wald test that no lagged level enters a conditional model, of Boswijk (1994).
    tail: upper
    hypothesis: {rank: 0, drift: false}
    formula: |
      y = model.variables[0]
      x = model.variables[1:]
      short_run = [diff(x), lags(diff(model.variables), model.lags - 1), model.terms]
      fit = ols(diff(y), [lags(model.variables, 1), short_run])
      statistic = wald(fit, 0..len(x))
