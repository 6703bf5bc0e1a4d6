"""Steps, checks and plots that several subjects share. Notebooks do not import it."""
