"""SEG-2, as each recorder spells it."""
