"""Files in and out. Each module is imported only when its format is used."""
