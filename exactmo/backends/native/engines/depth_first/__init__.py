"""The searches that go depth first, from both ends; ``ext/depth_first/`` holds their explorers."""
