"""Why an answer is what it is: a D that is not met, a missing proof, a second engine's check."""
