"""Running the page for a team: settings, guards and routes."""
