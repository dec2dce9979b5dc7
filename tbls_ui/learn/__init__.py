"""The parts of the Learn page (the lessons, and the exercise that ends each) and of the Homework page."""
