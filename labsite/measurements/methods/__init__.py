"""One folder for each standard. See docs/adding-a-method.md."""
