"""What the carcass, live-count and redd chapters need to arrange their tables and plots."""
