"""The experience that goes with each cost, and the last checks of a finished series."""
