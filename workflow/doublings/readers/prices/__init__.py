"""Readers of price indices and exchange rates, with one module for each publisher.

`detection` lists the formats and picks one. `price_rows` and `yearly_means` have what the readers
share. Nothing here converts a cost: `prepare.money` does.
"""
