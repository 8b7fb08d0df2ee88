"""Small synthetic files for the demo. None of them is a measurement."""
