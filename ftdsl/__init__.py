"""Fault trees as text."""
