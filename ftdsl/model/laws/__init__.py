"""Failure laws, one a file."""
