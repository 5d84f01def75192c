"""What a reader sees: the figures in `charts`, and the HTML report in `page`."""
