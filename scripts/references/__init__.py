"""Independent solvers that make the reference files of the tests. None imports airtables."""
