"""A subject's fMRI sites, and the tables of their influences."""
