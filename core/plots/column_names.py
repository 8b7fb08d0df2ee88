"""What crews call the columns of a table of shrubs. Earlier names are preferred."""

X = ("x", "easting", "east", "x_coord", "x_coordinate", "center_x", "centre_x", "tree_x")
Y = ("y", "northing", "north", "y_coord", "y_coordinate", "center_y", "centre_y", "tree_y")
LONGITUDE, LATITUDE = ("lon", "longitude", "long"), ("lat", "latitude")
PLOT = ("plot", "rep", "plot_id", "plot_name", "plot_no", "plot_number", "replicate")
