"""The parts of the Results page, and the files that it offers."""
