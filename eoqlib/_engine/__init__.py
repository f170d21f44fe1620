"""The numerical core. It sees arrays of items, and no user input."""
