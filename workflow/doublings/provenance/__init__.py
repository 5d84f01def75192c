"""Where numbers come from: manifest, trace, release and verify."""
