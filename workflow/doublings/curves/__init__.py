"""The mathematics: arrays in, small typed results out. It knows no files, frames or config.

Logs are natural logs. Rates, shares and growth are fractions. An exponent is the slope of log cost
on log experience: it is negative when cost falls, and the progress ratio is 2 to its power. In a
shape, `rows` are the observations of a series, `years` are the years ahead, and `...` stands for
any leading axes, such as windows or simulated histories.

A new fit method goes into `methods.METHODS`, and a new forecast model into `models.MODELS`. A
formula that names no paper is either standard statistics or doublings' own.
"""
