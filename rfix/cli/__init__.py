"""The commands. Only this package prints, prompts, exits or imports click."""
