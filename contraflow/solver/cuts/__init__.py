"""The default method for one source: a flow and a path search that exchange cuts."""
