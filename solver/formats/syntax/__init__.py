"""What all formats are made of: text, numbers, XML, JSON and free attributes."""
