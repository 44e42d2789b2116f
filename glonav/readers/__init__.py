"""One module per container: bytes to batches of strings, with what the container knows of each."""
