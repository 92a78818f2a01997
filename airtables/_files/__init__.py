"""Tables on disk: reading, writing block by block, and replacing files safely."""
