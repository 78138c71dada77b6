"""One command a file. `service.cli` lists them."""
