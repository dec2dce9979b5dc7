"""Instances as text: decoding it, and a reader and a writer for each format."""
