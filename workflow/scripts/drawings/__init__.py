"""Drawings that several figure scripts share."""
