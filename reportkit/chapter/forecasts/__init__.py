"""What the forecast notebooks share: settings, tables arranged for estimators, and exhibits."""
