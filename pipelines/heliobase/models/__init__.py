"""Published solar and heating models as pure NumPy functions. docs/methods.md is their manual."""
