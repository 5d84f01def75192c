"""Deflation and currency conversion, with the indices and exchange rates that they use."""
