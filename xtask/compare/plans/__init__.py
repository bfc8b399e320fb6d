"""Generated plans. Each module's `write(folder)` writes an input and returns Gomory's command line."""
