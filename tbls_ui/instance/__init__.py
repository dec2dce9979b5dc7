"""The parts of the Instance page: its four tabs, and the preview of the current instance beside them."""
