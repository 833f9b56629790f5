"""Mathematics on arrays: no files, config or plots."""
