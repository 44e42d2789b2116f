"""Records to position and velocity."""
