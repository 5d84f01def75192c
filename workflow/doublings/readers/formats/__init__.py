"""The formats of yearly costs and production. Each module has `recognises` and `read`."""
