"""How a job starts, logs, fails and ends."""
