from exactmo._native.depth_first import Kinds as Kinds
from exactmo._native.depth_first import Walker as Walker
