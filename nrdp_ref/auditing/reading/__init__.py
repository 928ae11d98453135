"""What a solution file means, where only the model or its answer can tell."""
