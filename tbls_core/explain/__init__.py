"""A result as the people in it see it: who got what, why not me, and what if."""
