"""The bulky parts of a history, compressed, and named by their content so that each is stored once."""

import base64
import binascii
import json
import zlib
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import Any

from tbls_core.model.errors import InputError

_COMPRESSION_LEVEL = 3  # of 9. Higher levels take several times as long, for a tenth less


@dataclass(frozen=True)
class Blob:
    """Compressed bytes, held as text so that JSON can store them."""

    text: str  # zlib, in Base64

    @classmethod
    def of(cls, content: bytes) -> "Blob":
        return cls(base64.b64encode(zlib.compress(content, _COMPRESSION_LEVEL)).decode())

    @classmethod
    def of_json(cls, value: object) -> "Blob":
        return cls.of(json.dumps(value, separators=(",", ":"), check_circular=False).encode())

    @cached_property
    def name(self) -> str:
        """A digest of the content, under which a saved allocation stores it."""
        return sha256(self.text.encode()).hexdigest()[:20]

    def content(self, most_bytes: int) -> bytes:
        """Return the unpacked bytes. Raises ``InputError`` if they are damaged, or more than ``most_bytes``."""
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(base64.b64decode(self.text, validate=True), most_bytes + 1)
        except (binascii.Error, zlib.error):
            raise InputError("A part of the saved allocation is damaged. Open another copy.") from None
        if len(content) > most_bytes or not unpacker.eof:
            raise InputError("A part of the saved allocation is cut short, or too large to open here.")
        return content

    def json(self, most_bytes: int) -> Any:
        """Unpack the content as ``content`` does, and parse it as JSON."""
        return json.loads(self.content(most_bytes))
