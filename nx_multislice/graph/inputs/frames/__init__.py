"""Data frames and xarray arrays, as columns, as labelled matrices and as time series."""
