"""The permutation flow shop: instances, objectives, schedules and generators."""
