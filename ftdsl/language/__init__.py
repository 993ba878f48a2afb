"""Text to syntax tree to model."""
