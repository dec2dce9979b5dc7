"""Figures in words, for the pages, the downloads and the command alike."""
