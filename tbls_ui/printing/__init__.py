"""HTML that is made in Python: documents to print, and the table of lists that the app's pages show too."""
