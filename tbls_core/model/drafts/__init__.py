"""An instance as it was written, and the checks that every reader passes it through."""
