"""Finds the matrix in loose rows of cells, as text files and spreadsheets hold it."""
