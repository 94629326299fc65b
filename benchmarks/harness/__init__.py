"""What the benchmark commands, `run` and `compile-cost`, are made of."""
