"""One reader a format, each giving the `Grid` that its input holds."""
