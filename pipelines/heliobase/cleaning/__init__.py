"""From rows as files give them to checked values on one hourly grid."""
