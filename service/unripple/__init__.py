"""Find where a networked system was hit."""
