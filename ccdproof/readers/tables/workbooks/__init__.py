"""Workbooks to grids. The libraries that read values hide errors, formats and struck rows, which change the meaning."""
