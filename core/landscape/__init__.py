"""Layouts for a whole burn unit: covariates, exclusions, tiles and voxels."""
