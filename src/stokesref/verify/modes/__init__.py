"""One file for each kind of data that `compare` judges."""
