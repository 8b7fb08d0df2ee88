"""The Midstory engine."""
