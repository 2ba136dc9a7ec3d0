"""Runs an SMT-LIB script as a solver does: command by command, with a reply to each request."""
