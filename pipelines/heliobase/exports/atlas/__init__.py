"""The atlas: an index and a page for each site, which open from disk with no network."""
