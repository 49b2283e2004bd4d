"""The plugin kit: loading users' strategies, templates for new ones, and the contract tests."""
