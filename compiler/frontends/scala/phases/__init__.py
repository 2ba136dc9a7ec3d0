"""Rewrites of the typed core, one in each module. `pipeline.PHASES` has their order."""
