"""Steps that write simulated studies as real files."""
