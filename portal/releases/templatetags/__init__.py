"""What the templates of these pages may use."""
