statistics:
  error-correction-t:
    doc: The t test of no error correction in a conditional model, of Banerjee, Dolado and Mestre (1998).
    tail: lower
    hypothesis: {rank: 0, drift: false}
    formula: |
      y = model.variables[0]
      x = model.variables[1:]
      short_run = [diff(x), lags(diff(model.variables), model.lags - 1), model.terms]
      statistic = ols(diff(y), [lags(model.variables, 1), short_run]).t[0]
