"""Clips, pictures, figures and reports, drawn with the same views as the window."""
