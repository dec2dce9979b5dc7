"""Instances as text: decoding a file, detecting its format, and the reader and writer of each format."""
