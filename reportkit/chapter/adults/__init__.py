"""Arranging and printing for the chapters on parr, weirs and tags."""
