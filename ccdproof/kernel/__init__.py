"""What makes a proof valid. Only this package can make a `Proof`, or a verdict that a claim holds."""
