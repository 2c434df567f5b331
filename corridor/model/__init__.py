"""Random draws, kernels and the simulation."""
