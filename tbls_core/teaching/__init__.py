"""What the lessons compute: runs of the real algorithms on small instances, numbered exercises, and homework."""
