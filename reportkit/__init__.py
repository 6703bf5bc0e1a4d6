"""Annual reports for salmon monitoring programs."""

__version__ = "0.1.0"
