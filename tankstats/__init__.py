"""The methods: pure functions from arrays to frozen results."""
