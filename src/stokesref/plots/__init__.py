"""Plots, drawn without a display and without touching Matplotlib's global state."""
