"""`crewlab run`: the Hydra application, its sweeps and its jobs."""
