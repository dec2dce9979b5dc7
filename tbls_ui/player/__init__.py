"""The player and the still graph: JavaScript that draws what ``payload`` sends, mounted by ``component``."""
