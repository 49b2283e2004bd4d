"""Problems: rules, master models, generators and checkers."""
