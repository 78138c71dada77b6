"""Rules that span several fields of a request. Each check yields its faults."""
