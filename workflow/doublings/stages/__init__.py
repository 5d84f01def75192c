"""What the Snakemake rules run: read files, call the layers below, write files."""
