"""Hold a trained model: its front end, which tags and reorders, its translator and its writer."""
