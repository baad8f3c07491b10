"""What the files say of each QSO, and what they leave open. Answers are not known here."""
