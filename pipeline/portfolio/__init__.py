"""Many sites under one company: their batches, their sums, and where they are worked out. Internal."""
