"""The figures, a module for each subject. `catalogue` lists them, and `canvas` styles them."""
