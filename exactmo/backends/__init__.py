"""The solvers of subproblems."""
