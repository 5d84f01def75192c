"""The mathematics: arrays in, small typed results out."""
