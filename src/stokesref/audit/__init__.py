"""The audit of the paper: each statement as printed, with a check that can fail."""
