"""Reading single graphs, matrices and data frames into the arrays that slices are made of."""
