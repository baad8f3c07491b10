"""Invented archives of twenty years, whose truth is known. They share no code with rfix."""
