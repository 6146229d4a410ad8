"""The methods: how each turns a measurement's rows into a result, and shows it."""
