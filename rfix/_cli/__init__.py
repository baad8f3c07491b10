"""The commands, one a file. Only this package prints, prompts, exits or imports click."""
