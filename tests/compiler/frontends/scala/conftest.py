import typeguard


def _check_class(value, kind, *_):
    if not isinstance(value, kind):
        raise typeguard.TypeCheckError(f"is not an instance of {kind.__name__}")


def _shallow_nodes(kind, *_):
    """typeguard would descend into a whole syntax tree at every call."""
    ours = getattr(kind, "__module__", "").startswith("chcc.frontends.scala")
    return _check_class if ours and isinstance(kind, type) and issubclass(kind, tuple) else None


typeguard.checker_lookup_functions.insert(0, _shallow_nodes)
