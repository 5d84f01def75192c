"""What changed between vintages and releases."""
