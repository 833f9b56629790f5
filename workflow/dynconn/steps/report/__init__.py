"""Steps that assemble the pages."""
