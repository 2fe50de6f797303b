"""The options that change the weights of a network once it is read, whatever its format."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..graph.stack import Stack
from .account import Account
from .options import Options


def reweighted(stack: Stack, binary: bool, options: Options, account: Account) -> Stack:
    """Return a stack with `recode`, `loops` and `binary` applied, in that order."""
    codes, drops_loops = options.codes(), options.loops is not None and not options.loops
    if not (codes or binary or drops_loops):
        return stack
    adjacency, is_undirected = stack.adjacency.copy(), ~stack.directed[stack.slice_index]
    for code, weight in codes.items():
        is_code = stack.adjacency.data == code
        adjacency.data[is_code] = weight
        account.say(
            "changes", *[f"the weight {code:g} is read as {weight:g}"] * bool(is_code.any())
        )
    if drops_loops:
        loops = adjacency.diagonal()
        account.count(np.count_nonzero(loops), "loop", "is left out", "are left out")
        adjacency = adjacency - sparse.diags_array(loops)
    if binary:
        signs = adjacency.sign()
        adjacency = signs + sparse.diags_array(signs.diagonal() * is_undirected)
        account.said["weights"] = {"1 for every edge, or -1 if it is negative": None}
    return replace(stack, adjacency=adjacency)
