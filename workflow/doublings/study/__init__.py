"""A study's folder: its config, its snapshots, git and DVC."""
