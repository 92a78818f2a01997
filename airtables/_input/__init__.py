"""Reading what people type: text in any common encoding, TOML, and numbers with units."""
