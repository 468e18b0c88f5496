"""From an antenna's gains to interference, outage and capacity."""
