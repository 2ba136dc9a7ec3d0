"""The passes, one file for each name. None imports another."""
