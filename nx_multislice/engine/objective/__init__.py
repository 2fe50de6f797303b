"""What is optimised: the problem, its levels, and the totals of its communities."""
