statistics:
  gregory-hansen:
    doc: The least Engle-Granger t over the dates of a shift in the relation, of Gregory and Hansen (1996).
    tail: lower
    hypothesis: {rank: 0, drift: false}
    parameters: {shift: level, trim: 0.15}
    formula: |
      y = model.variables[0]
      x = model.variables[1:]
      # With regime the slopes change too.
      shifting = {level: [constant], regime: concat([constant], x)}[shift]
      dickey_fuller(e) = ols(diff(e), [e[-1], lags(diff(e), model.lags - 1)]).t[0]
      after(date) = dickey_fuller(ols(y, [model.terms, x, (t > date) * shifting]).residuals)
      dates = floor(trim * len(y) + 1e-9)..floor((1 - trim) * len(y) + 1e-9)
      statistic = min(map(dates, after))
