"""Pictures of a run. They draw what they are given and own no simulation."""
