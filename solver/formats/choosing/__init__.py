"""Reading files again with a user's choices, without losing later edits."""
