"""Pictures of a table. `airtables.plots` is their public face."""
