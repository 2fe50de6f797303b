"""The functions that build a `MultisliceGraph`, in one module for each kind of input."""
