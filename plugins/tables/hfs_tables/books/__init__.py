"""An order book: orders, times, machines, stages, setups, shifts, downtime and settings."""
