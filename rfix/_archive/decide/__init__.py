"""From findings and answers to what each QSO gets. Nothing is paired here, so it is quick."""
