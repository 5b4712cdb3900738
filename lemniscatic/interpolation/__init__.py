"""Closed curves through given points."""
