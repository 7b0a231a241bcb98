"""Starting a project: from a bundled study, or from a draft of the user's own export."""
