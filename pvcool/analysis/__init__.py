"""Comparison, money, design search and uncertainty. Internal."""
