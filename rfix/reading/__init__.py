"""From folders, ZIPs and bytes to each file's records. No file knows of another here."""
