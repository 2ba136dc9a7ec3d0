"""Trusted code outside the kernel and the frontends: it reads inputs, and checks evidence."""
