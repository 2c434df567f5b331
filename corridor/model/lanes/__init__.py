"""The paper's model: decoupled periodic lanes."""
