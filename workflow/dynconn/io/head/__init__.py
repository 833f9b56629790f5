"""Head models and atlases."""
