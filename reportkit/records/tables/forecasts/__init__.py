"""Tables for preseason forecasts."""
