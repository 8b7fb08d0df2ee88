"""The generative model: parameters, plot window, mosaic, random field and placement."""
