"""A whole project as one HTML file."""
