"""Results to terminal text, JSON, HTML, drawings and plots. Computes nothing."""
