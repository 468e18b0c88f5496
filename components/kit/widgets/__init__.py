"""Controls and cards that the frame and the tabs are built from."""
