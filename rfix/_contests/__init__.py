"""What contests exchange: templates, where they come from, and reading an exchange by one."""
