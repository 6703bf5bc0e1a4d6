"""Starting a report folder: blank, from an example, or from last season."""
