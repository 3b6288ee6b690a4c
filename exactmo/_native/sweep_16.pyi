from exactmo._native.sweep_64 import *  # noqa: F403
