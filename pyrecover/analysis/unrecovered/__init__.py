"""What the data still say of a query that is not recoverable: shadows, sensitivity and bounds."""
