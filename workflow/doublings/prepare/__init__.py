"""From raw rows to validated series: selection, money, units and experience."""
