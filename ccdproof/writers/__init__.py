"""Result values and models to text: terminal, JSON, CSV, `.ccd`, MEF, SVG and HTML."""
