"""Map files to features, and features to the layers of a drawing."""
