"""What `crewlab new` copies: one working plugin per family, each named `example`."""
