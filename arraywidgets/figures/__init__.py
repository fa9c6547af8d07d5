"""Still Matplotlib pictures: notebook previews and figures for a report."""
