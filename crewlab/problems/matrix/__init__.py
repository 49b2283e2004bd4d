"""Problems given as an explicit matrix: set partitioning, set covering, and integer programs."""
