"""Taking decisions, wherever the organiser is: their questions and previews, the files, and Undo."""
