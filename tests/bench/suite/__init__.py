"""The parts of the `speed` and `paper` benchmarks."""
