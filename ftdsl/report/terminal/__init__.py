"""Results and diagnostics as text for a terminal. Colour codes are stripped where none is shown."""
