"""The page that shows one subject's cleaning."""
