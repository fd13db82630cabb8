statistics:
  bounds-f:
    doc: The F test of a relation in levels, of Pesaran, Shin and Smith (2001), in their five deterministic cases.
    tail: upper
    hypothesis: {rank: 0, drift: false}
    parameters: {conditional: true}
    formula: |
      y = model.variables[0]
      x = model.variables[1:]
      # A restricted term is tested with the levels.
      restricted = model.deterministic in ['restricted-constant', 'restricted-trend'] ? 1 : 0
      free = len(model.terms) - restricted
      levels = concat(lags(model.variables, 1), model.terms[free:])
      short_run = [conditional ? diff(x) : [], lags(diff(model.variables), model.lags - 1), model.terms[:free]]
      fit = ols(diff(y), [levels, short_run])
      statistic = wald(fit, 0..len(levels) - 1) / len(levels)
