"""One router a file. `service.app` lists them."""
