"""Which moves are tried when: starts, iterations and restarts."""
