"""SVG pictures, laid out here so that drawing needs no system package."""
