"""Synthetic networks, and data whose perturbed units are known."""
