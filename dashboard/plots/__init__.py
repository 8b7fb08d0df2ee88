"""Maps, charts and small pictures."""
