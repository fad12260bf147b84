"""Runs, statistics and the report."""
