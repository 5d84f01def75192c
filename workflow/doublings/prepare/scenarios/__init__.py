"""What the user says of the future: scenario files, projections and stated values."""
