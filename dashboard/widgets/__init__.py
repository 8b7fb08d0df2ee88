"""Controls, text and layout that all pages share."""
