# Published rates to set against the data, such as
#   smith-2020: {citation: ..., technology: pv, learning_rate: 0.2, years: "1976:2019"}
format_version: 1
claims: {}
