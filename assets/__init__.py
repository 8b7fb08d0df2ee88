"""Styles, logo and lesson texts."""
