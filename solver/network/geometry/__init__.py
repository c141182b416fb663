"""Lengths, distances and areas, on the earth or in the paper's plane."""
