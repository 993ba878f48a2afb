"""Boolean structure to modules to decision diagrams to bounds. Arrays in, arrays out."""
