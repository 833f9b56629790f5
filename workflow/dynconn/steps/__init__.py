"""One thin module per rule: read, call methods, write."""
