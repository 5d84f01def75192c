"""The work behind `run`, `status`, `verify` and `release --bundle`."""
