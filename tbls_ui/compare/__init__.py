"""The parts of the Compare page. ``pace`` and ``wording`` also serve the command."""
