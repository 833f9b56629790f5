"""One module per experiment, found by its name. Each defines:

- `REPEATS`: the number of repeats for the `quick` and the `full` setting;
- `repeat(rng, full)`: the rows of measurements of one repeat;
- `claims(table)`: the claims, judged on the rows of all repeats, which have a `repeat` column.
"""
