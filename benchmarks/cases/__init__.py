"""Each module is a case: its ``run`` takes a `Bench`, and yields what it measured."""
