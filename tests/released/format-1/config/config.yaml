format_version: 1
title: Experience curves
money:
  currency: USD
  price_year: 2025
  order: deflate-first # or convert-first
fit:
  methods: [loglog, nonlinear, differences, floor, piecewise]
outlook:
  method: differences # the fit that breakeven uses
  target_share: 0.5 # of the last cost, for a series without a target
hindcast:
  models: [pooled, wright, moore, loglog]
  window: 5
  horizon: 20
forecast:
  models: [pooled, wright, moore, loglog] # the first is the headline
  to: null # a year; null is twenty years after each series' last
  growth: null # of experience, as 0.15; null is its past mean
  scenarios: # beside that one; each may have growth, ceiling, experience or production
    five-percent-growth: {growth: 0.05}
    uncertain-production: {uncertain: true}
