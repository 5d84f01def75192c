"""The config's models."""
