"""Text that people write: tables, workbooks and configs."""
