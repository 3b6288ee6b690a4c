"""The library calls, one for each command: they read files, call the layers below, and draw."""
