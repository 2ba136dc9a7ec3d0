"""How the languages write things: what a frontend and a backend of one language share."""
