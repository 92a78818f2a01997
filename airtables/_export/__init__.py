"""Tables in the formats of other codes, each solved afresh on the grid that it needs."""
