"""One reader for each scan format. Each yields its points in blocks, so that no file need fit in memory."""
