"""The sentences and tables on the genetic samples."""
