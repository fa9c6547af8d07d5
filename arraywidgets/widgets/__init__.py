"""Jupyter widgets, linked through one state. The only user of ipywidgets and bqplot."""
