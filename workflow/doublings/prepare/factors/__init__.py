"""The further columns of a model with several factors, such as R&D or an input price."""
