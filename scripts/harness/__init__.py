"""What the benchmark runner and the differential tester share."""
