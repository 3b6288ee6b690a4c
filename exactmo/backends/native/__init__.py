"""The native branch-and-bound for the permutation flow shop."""

from exactmo.backends.native.backend import NativeBackend

__all__ = ["NativeBackend"]
