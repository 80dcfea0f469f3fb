"""What the user already knows, and how it changes a ranking."""

from unripple.analysis.knowledge.guide import Guide, Knowledge

__all__ = ["Guide", "Knowledge"]
