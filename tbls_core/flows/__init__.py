"""What flows tell of an instance or a matching: best assignments, who could gain, and shorter lists."""
