"""The HTTP service. `app` assembles it, `server` runs it, and `routes` only translate."""
