"""One module for each question that a model is asked."""
