from exactmo._native.depth_first import *  # noqa: F403
