"""What contests exchange: templates, and where they come from."""
