"""The smoothed model in the juvenile chapters: its settings, inputs, results and figures."""
