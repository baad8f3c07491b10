"""From paths, ZIPs and bytes to the records of each file. No file knows of another here."""
