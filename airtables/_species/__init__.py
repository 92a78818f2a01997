"""Species, reactions and presets: their records, the bundled data and the file readers."""
