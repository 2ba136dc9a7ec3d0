"""Backends: each writes a module as text, with `emit(module, header)`."""
