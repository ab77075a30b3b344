"""One module for each file format: bytes in, a header and an Arrow table out."""

DEFAULT_MAX_UNPACKED_MB = 1024
