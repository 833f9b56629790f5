"""`dynconn live`: feeds the streaming methods as the EEG arrives, and serves one page."""
