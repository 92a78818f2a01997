"""What defines a gas, and the engine that computes its fields from checked, flat arrays."""
