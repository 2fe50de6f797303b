"""One module for each algorithm: check the input, call the kernels, wrap the result."""
