"""From events to decision diagrams, and sums over them."""
