"""The language server: what the checker knows, served to an editor."""
