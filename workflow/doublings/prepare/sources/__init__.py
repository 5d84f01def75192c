"""Reading all sources, and selecting, correcting, joining and checking their rows."""
