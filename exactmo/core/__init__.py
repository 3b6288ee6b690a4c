"""Points, boxes, fronts and the backend protocol. Nothing here knows about flow shops."""
