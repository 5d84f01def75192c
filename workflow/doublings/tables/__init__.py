"""Each table, declared once."""
