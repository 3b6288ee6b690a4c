"""The lower bounds, a file for each. docs/adding-a-bound.md walks through one."""
