"""The table format: its layout and version, reading, writing, and replacing files safely."""
