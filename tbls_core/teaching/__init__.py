"""What the lessons compute: trials on small instances with the real search, and exercises made from a seed."""
