"""The Season objects of 0.2.0's three trap notebooks, as views of today's tables."""
