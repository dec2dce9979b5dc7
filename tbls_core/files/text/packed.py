"""A small instance as one word that an address can carry: a version, a dot, and its JSON deflated and in Base64."""

import base64
import json
import zlib

from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.draft import check_version
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import ReadLimits

PACKED_VERSION = 1
_MOST_BYTES = 100_000  # unpacked


def packed(instance: Instance) -> str:
    text = json.dumps(instance.to_dict(), ensure_ascii=False, separators=(",", ":"))
    return f"{PACKED_VERSION}.{base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip('=')}"


def unpacked(word: str, limits: ReadLimits) -> Instance:
    version, _, rest = word.partition(".")
    damaged = InputError("The link's lists are cut short or changed. Copy the whole link again.")
    if not version.isdecimal():
        raise damaged
    check_version(version, PACKED_VERSION)
    inflater = zlib.decompressobj()
    try:
        data = json.loads(inflater.decompress(base64.urlsafe_b64decode(rest + "=="), _MOST_BYTES))
    except (ValueError, zlib.error, RecursionError):
        raise damaged from None
    if not inflater.eof:
        raise damaged
    return Instance(*from_dictionary(data, limits))
