"""What one browser tab holds: the shared state, and a part for each page."""
