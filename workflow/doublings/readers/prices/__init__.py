"""Readers of price indices and exchange rates, with one module for each publisher."""
