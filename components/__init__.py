"""All that a person sees: the page, its figures and exports, the server round them, and the command line."""
