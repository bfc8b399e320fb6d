"""Other solvers on the same files. Each module's `PEERS` take a file, flags and a time limit."""
