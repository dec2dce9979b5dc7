"""What all compiled code shares: how it is compiled, its random numbers, and its sets."""
