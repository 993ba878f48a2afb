"""Fuzzy numbers, arithmetic on them, and its exact range. Knows nothing of trees."""
