"""What to buy: redundancy allocation and reliability allocation."""
