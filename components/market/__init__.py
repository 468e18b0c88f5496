"""The Market tab: the subscribers that a constellation serves where people live."""
