"""The Compare tab: the designs side by side, on one satellite."""
