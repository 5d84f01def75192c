"""What each Snakemake rule runs: read the inputs, call the layers below, write the outputs."""
