"""The one reading layer: corpora as people have them, as clean pairs and a report."""
