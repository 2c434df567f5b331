"""The version, apart from the package's names, so that any module can import it."""

__version__ = "1.1.0"
