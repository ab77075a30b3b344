"""Files and pages for other tools and for people, made from a published warehouse."""
