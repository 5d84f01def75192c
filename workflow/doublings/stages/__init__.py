"""A study's Snakemake workflow. Snakefiles import `rules`, so that module keeps its name."""
