"""The Learn page: its lessons, and the exercise that ends each."""
