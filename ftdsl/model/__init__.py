"""The checked, frozen model."""
