"""Turning a public phrase or number into the seed of the draw, in a way that anyone can repeat."""

from hashlib import sha256

from tbls_core.model.drafts.draft import one_line, tidy
from tbls_core.model.limits import MAX_SEED

DIGEST_DIGITS = 8  # hexadecimal


def is_own_seed(name: str) -> bool:
    """Whether the name of a draw is a whole number that can serve as the seed."""
    return name.isascii() and name.isdigit() and len(name) <= len(str(MAX_SEED)) and int(name) <= MAX_SEED


def seed_of(name: str) -> int:
    """Return the seed that the name of a draw stands for.

    A whole number is its own seed. Any other text gives the first digits of its SHA-256 digest, once runs of spaces
    are made single. ``printf %s 'Spring 2027' | sha256sum`` shows them.

    >>> seed_of("4711"), f"{seed_of(' Spring   2027'):08x}"
    (4711, '328f8fdc')
    """
    name = tidy(one_line(name))
    if is_own_seed(name):
        return int(name)
    return int(sha256(name.encode()).hexdigest()[:DIGEST_DIGITS], 16)
