"""The native solver of shops with parallel machines."""
