"""The shapes that the forecast notebooks of 0.2.0 expect."""
