"""The lower bounds, a file for each. docs/development/adding-a-bound.md walks through one."""
