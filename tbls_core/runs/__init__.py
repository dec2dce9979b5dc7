"""What every algorithm is given and gives back: settings, moves by hand, the log, and the result."""
