"""The pages: each reads the state and shows it."""
