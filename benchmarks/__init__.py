"""Speed and memory targets. Each module prints a table and exits with 1 if it misses one."""
