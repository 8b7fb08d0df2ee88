"""Serra's random spread model."""
