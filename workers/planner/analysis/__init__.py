"""How far to trust the plans. Each analysis has a file, and `answers` runs those asked for."""
