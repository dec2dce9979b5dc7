"""A small instance packed into a string that fits in a URL.

The string is a version number, a dot, and the instance's JSON, compressed with zlib and written in Base64.
"""

import base64
import json
import zlib

from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.draft import check_version
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import ReadLimits

PACKED_VERSION = 1
_MAX_UNPACKED_BYTES = 100_000  # a short link must not unpack to a huge instance


def packed(instance: Instance) -> str:
    """The instance as a string for a URL."""
    text = json.dumps(instance.to_dict(), ensure_ascii=False, separators=(",", ":"))
    compressed = zlib.compress(text.encode(), zlib.Z_BEST_COMPRESSION)
    payload = base64.urlsafe_b64encode(compressed).decode().rstrip("=")
    return f"{PACKED_VERSION}.{payload}"


def unpacked(text: str, limits: ReadLimits) -> Instance:
    """The instance in a string from ``packed``. Raises ``InputError`` if it is damaged, or beyond the ``limits``."""
    version, _, payload = text.partition(".")
    damaged = InputError("The link's lists are cut short or changed. Copy the whole link again.")
    if not version.isdecimal():
        raise damaged
    check_version(version, PACKED_VERSION)
    inflater = zlib.decompressobj()
    try:
        compressed = base64.urlsafe_b64decode(payload + "==")  # the padding was stripped, and too much does no harm
        data = json.loads(inflater.decompress(compressed, _MAX_UNPACKED_BYTES))
    except (ValueError, zlib.error, RecursionError):
        raise damaged from None
    if not inflater.eof:
        raise damaged
    return Instance(*from_dictionary(data, limits))
