"""Planning a test, and comparing what was planned with what was done."""
