"""What people give us: text in any common encoding, TOML, quantities and arguments."""
