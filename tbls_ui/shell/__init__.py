"""What every page stands in: the session, links, queues, limits, the sidebar and the server."""
