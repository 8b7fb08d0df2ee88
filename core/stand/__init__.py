"""Stand density estimators: hidden plants and post-fire small areas."""
